import z3
from z3 import *

w, n = String("w"), Int("n")
two = Length(w) == 2

# Calls of the C functions mix with the methods, at any level.
s = Solver()
c = s.ctx.ref()
Z3_solver_assert(c, s.solver, two.as_ast())
print(s.check(w == "abc"), s.check(w == "ab"))
Z3_solver_push(c, s.solver)
s.add(PrefixOf("a", w))
late, tracker = PrefixOf("b", w), Bool("late")
s.push()
Z3_solver_assert_and_track(c, s.solver, late.as_ast(), tracker.as_ast())
print(s.check(), s.unsat_core(), Z3_solver_get_num_scopes(c, s.solver))
Z3_solver_pop(c, s.solver, 1)
Z3_solver_from_string(c, s.solver, '(declare-const w String)(assert (str.suffixof "z" w))')
print(Z3_solver_check(c, s.solver), ModelRef(Z3_solver_get_model(c, s.solver), s.ctx)[w])
print(Z3_solver_check_assumptions(c, s.solver, 1, (Ast * 1)(late.as_ast())))
print(AstVector(Z3_solver_get_unsat_core(c, s.solver), s.ctx))
s.pop()
print(AstVector(Z3_solver_get_assertions(c, s.solver), s.ctx))
copy = Solver(Z3_solver_translate(c, s.solver, c), s.ctx)
Z3_solver_reset(c, s.solver)
print(s.check(w == "abc"), copy.check(w == "abc"))

# Without strings, z3 holds each assertion once.
positive = n > 0
s.push()
Z3_solver_assert(c, s.solver, positive.as_ast())
print(s.check(n == 0), s.assertions())
s.pop()
print(s.check(n == 0))

# Two wrappers of one pointer are one solver, which outlives the first.
other = Solver(s.solver, s.ctx)
s.add(two)
del s
print(other.check(w == ""))

# A solver of z3's own brings its levels and trackers.
own = z3.Solver()
own.add(two, Implies(Bool("free"), w == ""))
own.push()
own.assert_and_track(late, tracker)
own.push()
own.add(w == "bb")
s = Solver(own.solver, own.ctx)
print(s.check(), s.model()[w], s.num_scopes())
s.pop()
print(s.check(w == "bc"), s.check(w == "cc"), len(s.unsat_core()))
own.pop()
print(s.check(w == "cc"), own.check(w == "c"))

o = Optimize()
short, size, wish = Length(w) <= 3, Length(w), w == "abcd"
Z3_optimize_assert(c, o.optimize, short.as_ast())
Z3_optimize_push(c, o.optimize)
soft = Z3_optimize_assert_soft(c, o.optimize, wish.as_ast(), "5", to_symbol("wishes"))
longest = Z3_optimize_maximize(c, o.optimize, size.as_ast())
print(Z3_optimize_check(c, o.optimize, 0, (Ast * 0)()), o.model().eval(size))
print([IntNumRef(Z3_optimize_get_upper(c, o.optimize, i), o.ctx) for i in (soft, longest)])
Z3_optimize_pop(c, o.optimize)
Z3_optimize_from_string(c, o.optimize, "(declare-const w String)(assert (> (str.len w) 3))")
print(o.check())
