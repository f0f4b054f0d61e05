"""Inputs a minute from the unmodified ISLa, on z3 and on strsolve. See docs/z3py.md.

It needs `isla-solver`, and so z3 4.11.2: `scripts/test_other_versions` makes such an environment.
"""

import argparse
import json
import logging
import random
import string
import subprocess
import sys

DIGITS = list(string.digits)
ASSIGNMENTS = {
    "<start>": ["<stmt>"],
    "<stmt>": ["<assgn>", "<assgn> ; <stmt>"],
    "<assgn>": ["<var> := <rhs>"],
    "<rhs>": ["<var>", "<digit>"],
    "<var>": list(string.ascii_lowercase),
    "<digit>": DIGITS,
}
DEFINED_BEFORE_USE = """
forall <assgn> use="<var> := {<var> right}" in start:
  exists <assgn> definition="{<var> left} := <rhs>" in start:
    (before(definition, use) and right = left)
"""
ORDERS = {
    "<start>": ["<item>:<count>x<price>=<total>"],
    "<item>": ["<letters>"],
    "<letters>": ["<letter>", "<letter><letters>"],
    "<letter>": list("abcdef-"),
    "<count>": ["<number>"],
    "<price>": ["<number>"],
    "<total>": ["<number>"],
    "<number>": ["<digit>", "<digit><number>"],
    "<digit>": DIGITS,
}
CONSISTENT_ORDER = """
str.len(<price>) = 4 and str.to.int(<price>) > 99 and str.to.int(<count>) > 0
and str.to.int(<total>) = 3 * str.to.int(<price>) and str.len(<total>) = 6
and str.len(<item>) > str.to.int(<count>)
"""
NAMES = ("csv", "xml", "rest", "scriptsize-c", "assignments", "orders")


def specification(name):
    """A grammar and a constraint. The first four come with ISLa."""
    from isla_formalizations import csv, rest, scriptsizec, xml_lang

    if name == "csv":
        return csv.CSV_GRAMMAR, csv.CSV_COLNO_PROPERTY
    if name == "xml":
        return xml_lang.XML_GRAMMAR, xml_lang.xml_wellformedness_constraint
    if name == "rest":
        return rest.REST_GRAMMAR, rest.LENGTH_UNDERLINE & rest.LIST_NUMBERING_CONSECUTIVE
    if name == "scriptsize-c":
        return scriptsizec.SCRIPTSIZE_C_GRAMMAR, scriptsizec.SCRIPTSIZE_C_DEF_USE_CONSTR
    if name == "assignments":
        return ASSIGNMENTS, DEFINED_BEFORE_USE
    return ORDERS, CONSISTENT_ORDER


def generate(name):
    """Prints each input as a line of JSON, until it is stopped."""
    from isla.solver import ISLaSolver

    logging.disable(logging.WARNING)
    random.seed(1)
    solver = ISLaSolver(*specification(name))
    try:
        while True:
            text = str(solver.solve())
            print(json.dumps(text), flush=True)
    except StopIteration:
        pass


def count_inputs(name, solver, seconds):
    adapter = ["-m", "strsolve.z3"] if solver == "strsolve" else []
    command = [sys.executable, *adapter, __file__, "--generate", name]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            output = process.communicate(timeout=seconds)[0]
        except subprocess.TimeoutExpired:
            process.kill()
            output = process.communicate()[0]
    return output.count("\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="for each run (default: 60)")
    parser.add_argument("--only", nargs="*", choices=NAMES, default=NAMES)
    parser.add_argument("--generate", choices=NAMES, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.generate:
        generate(options.generate)
        return
    print("| specification | z3 | strsolve |\n| --- | --- | --- |")
    for name in options.only:
        counts = [count_inputs(name, solver, options.seconds) for solver in ("z3", "strsolve")]
        rates = " | ".join(f"{60 * count / options.seconds:,.0f}" for count in counts)
        print(f"| {name} | {rates} |", flush=True)


if __name__ == "__main__":
    main()
