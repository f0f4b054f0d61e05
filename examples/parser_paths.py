"""Generate the shortest test input for each path through a parser of `host:port`."""

from strsolve import Bool, Regex, Solver, String


def parse(address: str) -> str:
    """The code under test. It returns the name of the path that it took."""
    colon = address.find(":")
    if colon < 0:
        return "no port"
    host, port = address[:colon], address[colon + 1 :]
    if not host:
        return "no host"
    if not (port.isascii() and port.isdigit()):
        return "bad port"
    if int(port) > 65535:
        return "port too large"
    return "local" if host == "localhost" else "remote"


def branches(address: String) -> dict[str, Bool]:
    """The tests of `parse`, in its order, each under the path that it leads to."""
    colon = address.index_of(":")
    host, port = address.substring(0, colon), address.substring(colon + 1, address.length())
    return {
        "no port": colon < 0,
        "no host": host == "",
        "bad port": port.to_int() < 0,
        "port too large": port.to_int() > 65535,
        "local": host == "localhost",
        "remote": host != "localhost",
    }


def inputs_by_path() -> dict[str, str]:
    address = String("address")
    solver = Solver()
    solver.add(address.matches(Regex("[a-z0-9:.]*")))
    solver.minimize(address.length())
    inputs = {}
    for path, condition in branches(address).items():
        result = solver.check(condition, timeout=60)
        if result:
            inputs[path] = result.model[address]
        solver.add(~condition)
    return inputs


if __name__ == "__main__":
    for path, text in inputs_by_path().items():
        print(f"{path}: {text!r} gives {parse(text)!r}")
