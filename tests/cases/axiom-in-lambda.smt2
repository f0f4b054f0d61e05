; expect: unsat
; Writing out the axiom of even would put a quantifier into the lambda.
(declare-fun even (Int) Bool)
(declare-const numbers (Seq Int))
(assert (forall ((n Int)) (= (even n) (exists ((half Int)) (= n (* 2 half))))))
(assert (= (seq.map (lambda ((e Int)) (even e)) numbers) (seq.unit true)))
(assert (= (seq.nth numbers 0) 3))
(check-sat)
