"""The exceptions. A file that cannot be opened or written raises the usual `OSError`."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input."""

    place: str
    """A cell such as `Orders!C7`, a line, an id or an option; empty if it concerns the whole input."""
    cause: str
    remedy: str


@dataclass(frozen=True)
class Violation:
    """A rule that a plan breaks."""

    rule: str
    """Its stable name, such as `overlap` or `precedence`."""
    message: str


class SchedError(Exception):
    """The base of this package's exceptions."""


class InputError(SchedError, ValueError):
    """The input or an option is wrong. `faults` lists all that was found, and `file` names where."""

    def __init__(self, message: str, faults: Sequence[Fault] = (), file: str | None = None) -> None:
        super().__init__(message)
        self.faults = list(faults)
        self.file = file


class BrokenRulesError(SchedError):
    """A plan that was checked breaks the rules in `violations`."""

    def __init__(self, message: str, violations: Sequence[Violation] = ()) -> None:
        super().__init__(message)
        self.violations = list(violations)


class SolverError(SchedError, RuntimeError):
    """The solver itself failed."""


def refusal(place: str, cause: str, remedy: str) -> InputError:
    return InputError(f"{place}: {cause}; {remedy}", [Fault(place, cause, remedy)])


def exception_for(
    message: str,
    file: str | None,
    faults: list[tuple[str, str, str]],
    violations: list[tuple[str, str]],
    errno: int | None,
) -> Exception:
    """What the native module raises for one of its errors."""
    if errno is not None:
        return OSError(errno, message)
    if faults:
        return InputError(message, [Fault(*fault) for fault in faults], file)
    if violations:
        return BrokenRulesError(message, [Violation(*violation) for violation in violations])
    return SolverError(message)
