"""Several ways to solve the same assertions, taking turns with growing shares of steps."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Final
from strsolve.budget import UNLIMITED, Unsupported
from strsolve.model import Answer, Unknown
from strsolve.procedures.interface import Context
from strsolve.trace import TRACE

_GROWTH: Final = 3


class Method:
    """`run` is called again after `OutOfSteps`. It has `steps` in the first round."""

    def __init__(self, name: str, run: Callable[[], Answer], steps: int) -> None:
        self.name = name
        self.run = run
        self.steps = steps


def first_answer(methods: list[Method], context: Context) -> Answer:
    """A method that gives up leaves the turns. If all do, the last-listed reason is given."""
    waiting, factor = list(methods), 1
    reasons = dict.fromkeys(methods, "")
    while waiting:
        for method in list(waiting):
            TRACE.inference("method", method.name)
            answer = _turn(method, method.steps * factor if waiting[1:] else UNLIMITED, context)
            if isinstance(answer, Unknown):
                waiting.remove(method)
                reasons[method] = answer.reason
            elif answer is not None:
                context.count(method.name)
                return answer
        factor *= _GROWTH
    return Unknown(next(filter(None, reversed(reasons.values())), ""))


def _turn(method: Method, steps: int, context: Context) -> Answer | None:
    with context.budget.at_most(steps):
        try:
            return method.run()
        except Unsupported as error:
            return Unknown(str(error))
    return None
