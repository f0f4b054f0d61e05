"""The checker of strsolve's certificates. With `smtlib_frontend`, it is all that must be trusted.

A certificate is a list of lemmas, each true of all strings whatever the script says. The checker
verifies each one. Then it forgets what strings are, and has an SMT solver refute the script's
assertions together with the lemmas. docs/certificates.md is the specification.

Read the modules in this order:

| `checking`    | the whole check, from two texts to a verdict            |
| `script`      | the assertions that a certificate speaks of             |
| `certificate` | the format                                              |
| `axioms`      | the rule `axiom`: a table of true formulas              |
| `regular`     | the rule `regular`: hypotheses that leave a term no value |
| `predicates`  | a formula about one string, as a language               |
| `transducers` | string functions, and the images of languages           |
| `languages`   | regular languages, their derivatives and emptiness      |
| `query`       | the formula without strings                             |
| `solvers`     | z3, or another solver                                   |
"""
