"""The sorts, and the signature of every operator that a term can have."""

from __future__ import annotations

from smtlib_frontend.hints import Final, Literal

BOOL: Final = "Bool"
INT: Final = "Int"
STRING: Final = "String"
REGLAN: Final = "RegLan"

# The last character of SMT-LIB, and that of Unicode.
MAX_CHAR: Final = 0x2FFFF
MAX_CODE_POINT: Final = 0x10FFFF

# What a term's `op` can be. mypy rejects any other string that is given as one or compared to one.
Op = Literal[
    "true", "false", "int", "string", "var", "bound", "apply", "forall", "exists",
    "not", "and", "or", "xor", "=>", "=", "distinct", "ite",
    "+", "-", "*", "div", "mod", "abs", "<=", "<", ">=", ">",
    "str.++", "str.len", "str.<", "str.<=", "str.at", "str.substr", "str.prefixof", "str.suffixof",
    "str.contains", "str.indexof", "str.replace", "str.replace_all", "str.replace_re",
    "str.replace_re_all", "str.is_digit", "str.to_code", "str.from_code", "str.to_int",
    "str.from_int", "str.to_lower", "str.to_upper", "str.rev", "str.in_re", "str.to_re",
    "re.none", "re.all", "re.allchar", "re.range", "re.++", "re.union", "re.inter", "re.diff",
    "re.comp", "re.*", "re.+", "re.opt", "re.loop",
    "define-rec", "_size", "str.transduce", "str.cost",
    "pattern", "str.update", "str.last_indexof", "str.indexof_re",
    "foreign", "constructor", "selector", "tester", "element",
    "seq.empty", "seq.unit", "seq.++", "seq.len", "seq.nth", "seq.extract", "seq.update", "seq.rev",
    "seq.contains", "seq.prefixof", "seq.suffixof", "seq.indexof", "seq.last_indexof",
    "seq.replace", "seq.replace_all", "seq.rank", "seq.map", "seq.fold", "lambda",
    "char.from_int", "char.to_int", "char.nth", "char.from_bv",
    "re.pattern", "str.substitute", "str.join_matches", "str.join_split", "str.up_to_group",
    "str.translate", "str.unicode_lower", "str.unicode_upper", "str.casefold",
    "str.replace_re_longest", "str.replace_re_longest_all",
]  # fmt: skip

# In a signature: any one sort, the same at each place.
ANY: Final = "any"
# In a signature: the sort before, any number of further times.
MORE: Final = "..."

# Operator: (argument sorts, result sort). Chains such as `(< a b c)` and associations such as
# `(div a b c)` are spelled out in a term. The indices of `re.loop` are its last two arguments,
# as numerals, with -1 for no upper bound; `re.^` is a loop.
SIGNATURES: Final[dict[Op, tuple[tuple[str, ...], str]]] = {
    "not": ((BOOL,), BOOL),
    "and": ((BOOL, MORE), BOOL),
    "or": ((BOOL, MORE), BOOL),
    "xor": ((BOOL, BOOL), BOOL),
    "=>": ((BOOL, BOOL), BOOL),
    "=": ((ANY, ANY), BOOL),
    "distinct": ((ANY, ANY, MORE), BOOL),
    "ite": ((BOOL, ANY, ANY), ANY),
    "+": ((INT, MORE), INT),
    "-": ((INT, MORE), INT),
    "*": ((INT, MORE), INT),
    "div": ((INT, INT), INT),
    "mod": ((INT, INT), INT),
    "abs": ((INT,), INT),
    "<=": ((INT, INT), BOOL),
    "<": ((INT, INT), BOOL),
    ">=": ((INT, INT), BOOL),
    ">": ((INT, INT), BOOL),
    "str.++": ((STRING, MORE), STRING),
    "str.len": ((STRING,), INT),
    "str.<": ((STRING, STRING), BOOL),
    "str.<=": ((STRING, STRING), BOOL),
    "str.at": ((STRING, INT), STRING),
    "str.substr": ((STRING, INT, INT), STRING),
    "str.prefixof": ((STRING, STRING), BOOL),
    "str.suffixof": ((STRING, STRING), BOOL),
    "str.contains": ((STRING, STRING), BOOL),
    "str.indexof": ((STRING, STRING, INT), INT),
    "str.replace": ((STRING, STRING, STRING), STRING),
    "str.replace_all": ((STRING, STRING, STRING), STRING),
    "str.replace_re": ((STRING, REGLAN, STRING), STRING),
    "str.replace_re_all": ((STRING, REGLAN, STRING), STRING),
    "str.update": ((STRING, INT, STRING), STRING),
    "str.last_indexof": ((STRING, STRING), INT),
    "str.indexof_re": ((STRING, REGLAN, INT), INT),
    "str.is_digit": ((STRING,), BOOL),
    "str.to_code": ((STRING,), INT),
    "str.from_code": ((INT,), STRING),
    "str.to_int": ((STRING,), INT),
    "str.from_int": ((INT,), STRING),
    "str.to_lower": ((STRING,), STRING),
    "str.to_upper": ((STRING,), STRING),
    "str.rev": ((STRING,), STRING),
    "str.in_re": ((STRING, REGLAN), BOOL),
    "str.to_re": ((STRING,), REGLAN),
    "re.none": ((), REGLAN),
    "re.all": ((), REGLAN),
    "re.allchar": ((), REGLAN),
    "re.range": ((STRING, STRING), REGLAN),
    "re.++": ((REGLAN, MORE), REGLAN),
    "re.union": ((REGLAN, MORE), REGLAN),
    "re.inter": ((REGLAN, MORE), REGLAN),
    "re.diff": ((REGLAN, REGLAN), REGLAN),
    "re.comp": ((REGLAN,), REGLAN),
    "re.*": ((REGLAN,), REGLAN),
    "re.+": ((REGLAN,), REGLAN),
    "re.opt": ((REGLAN,), REGLAN),
    "re.loop": ((REGLAN, INT, INT), REGLAN),
}
