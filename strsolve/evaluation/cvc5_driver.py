"""A command line for the cvc5 wheel, which ships no executable.

    python cvc5_driver.py FILE
    python cvc5_driver.py --incremental     (each query must start a line of standard input)
    python cvc5_driver.py --version

Its start-up counts as cvc5's time, so on a file it imports nothing but cvc5.
"""

import sys

import cvc5


def main(arguments: list[str]) -> int:
    solver = cvc5.Solver(cvc5.TermManager())
    if "--version" in arguments:
        print(f"cvc5 {solver.getVersion().decode()} (Python wheel)")
        return 0
    files = [argument for argument in arguments if not argument.startswith("--")]
    solver.setOption("strings-exp", "true")
    solver.setOption("incremental", "true" if "--incremental" in arguments else "false")
    parser = cvc5.InputParser(solver)
    symbols = parser.getSymbolManager()
    try:
        if files:
            parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, files[0])
            _run_commands(parser, solver, symbols)
        else:
            _run_standard_input(parser, solver, symbols)
    except RuntimeError as error:
        message = str(error).replace('"', '""')
        print(f'(error "{message}")')
        return 1
    return 0


def _run_commands(parser: cvc5.InputParser, solver: cvc5.Solver, symbols: object) -> None:
    while not (command := parser.nextCommand()).isNull():
        if command.getCommandName() == "exit":
            sys.exit(0)
        if response := command.invoke(solver, symbols):
            print(response, end="", flush=True)


def _run_standard_input(parser: cvc5.InputParser, solver: cvc5.Solver, symbols: object) -> None:
    """cvc5 reads a file ahead, so hand it the text up to each query as a string."""
    import re

    opaque = re.compile(r'"[^"]*"|\|[^|]*\||;.*')
    pending = ""
    for line in sys.stdin.buffer:
        pending += line.decode(errors="replace")
        if line.startswith(b"(check-sat") and not re.search('["|]', opaque.sub("", pending)):
            parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, pending, "stdin")
            _run_commands(parser, solver, symbols)
            pending = ""


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
