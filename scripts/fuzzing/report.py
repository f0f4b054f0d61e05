"""Reproducers as they are found, and a table at the end."""

from __future__ import annotations

from collections import Counter, defaultdict

from fuzzing.campaign import Trial

_ANSWERS = ("sat", "unsat", "unknown", "error")
_DEFECTS = {
    "wrong answer": "wrong answers",
    "rejected model": "rejected models",
    "crash": "crashes",
    "rejected certificate": "rejected certificates",
}


class Report:
    def __init__(self, show_unknown: bool) -> None:
        self.defects: Counter[str] = Counter()
        self._show_unknown = show_unknown
        self._answers: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._overruled = 0
        self._certified = 0
        self._seconds = 0.0

    def add(self, trial: Trial) -> None:
        for solver, answer in trial.answers.items():
            self._answers[solver][answer] += 1
        self._seconds += trial.seconds
        self._certified += trial.is_certified
        if trial.defect:
            self.defects[trial.defect] += 1
        elif {"sat", "unsat"} <= set(trial.answers.values()):
            self._overruled += 1
        if trial.defect or (self._show_unknown and trial.answers["strsolve"] == "unknown"):
            print(_reproducer(trial), flush=True)

    def summary(self) -> str:
        lines = [f"{'':10}" + "".join(f"{answer:>9}" for answer in _ANSWERS)]
        for solver, counts in self._answers.items():
            lines.append(f"{solver:10}" + "".join(f"{counts[answer]:9}" for answer in _ANSWERS))
        lines.append(", ".join(f"{name}: {self.defects[key]}" for key, name in _DEFECTS.items()))
        lines.append(f"certified: {self._certified} of {self._answers['strsolve']['unsat']} unsat")
        lines.append(f"peers overruled: {self._overruled}; strsolve's CPU: {self._seconds:.1f} s")
        return "\n".join(lines)


def _reproducer(trial: Trial) -> str:
    heading = f"{trial.defect or 'unknown'}: --kind {trial.kind} --seed {trial.seed} --count 1"
    answers = ", ".join(f"{solver} {answer}" for solver, answer in trial.answers.items())
    comments = "".join(f"; {line}\n" for line in [heading, answers, *trial.detail.splitlines()])
    return f"{comments}{trial.script.rstrip()}\n(check-sat)\n"
