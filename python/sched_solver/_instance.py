"""An instance of any family."""

from __future__ import annotations

import json
import math
import operator
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal

from . import _native
from ._errors import refusal
from ._families import Family
from ._plan import Plan
from ._results import Json
from ._time import Clock, Unit, as_text


@dataclass(frozen=True)
class Progress:
    """The state of a running search, in the instance's unit."""

    best: float | None
    bound: float | None
    seconds: float


@dataclass(frozen=True)
class Origin:
    """What an instance is read from. A workbook is pickled as this, since each replan explodes it anew."""

    name: str
    options: str
    content: str | tuple[bool, list[tuple[str, bytes]]]
    """Tables as JSON; or whether it is a folder, and its files."""

    def read(self) -> Instance:
        if isinstance(self.content, str):
            return Instance(_native.Instance.from_tables(self.name, self.content, self.options), self)
        return Instance(_native.Instance.from_files(self.name, *self.content, self.options), self)


def settings(**given: object) -> str:
    return json.dumps({"columns": [], "sheets": [], **given})


def from_json(name: str, text: str, options: str | None = None) -> Instance:
    return Origin(name, options or settings(), (False, [(name, text.encode())])).read()


def count(name: str, value: int) -> int:
    if not 0 <= operator.index(value) < 2**64:
        raise refusal(name, f"it is {value}", "give a whole number, 0 or more")
    return operator.index(value)


class Instance:
    """A valid instance of any family. `read`, `from_dict`, `from_frames`, `generate` and `Model.build` make one."""

    def __init__(self, native: _native.Instance, origin: Origin | None = None) -> None:
        header = json.loads(native.header())
        clock = Clock.of(header)
        self._native = native
        self._size: str = header["size"]
        self._origin = origin if header["is_workbook"] else None
        self._options = origin.options if origin else settings()
        self.family: Family = header["family"]
        self.title: str = header["title"]
        self.notes: list[str] = header["notes"]
        """What reading assumed, changed or left out."""
        self.start: datetime | None = clock.start
        """The date of time 0, if it has dates."""
        self.time_unit: Unit | None = clock.unit

    def solve(
        self,
        time_limit: float | timedelta | None = None,
        *,
        method: str = "auto",
        seed: int = 0,
        iterations: int | None = None,
        threads: int | None = None,
        parameters: Mapping[str, object] | None = None,
        previous: Plan | str | os.PathLike[str] | None = None,
        now: date | float | str | None = None,
        reoptimise: bool = False,
        goals: Sequence[Literal["tardiness", "makespan", "setup"]] = (),
        just_in_time: timedelta | float | str | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Plan:
        """Finds a plan. Other Python threads run meanwhile.

        A `KeyboardInterrupt` ends the search, and the best plan so far is returned with a warning.

        Args:
            time_limit: In seconds. With neither limit, `auto` takes 3 s and a paper's method has its own rule.
            method: One of the family's `methods`.
            seed: Seeds the random streams.
            iterations: Steps of the method. With no time limit, a seed then gives the same tasks everywhere.
            threads: All cores by default.
            parameters: The method's parameters, by name.
            previous: A plan, or the path of one, to start from. If it keeps every rule, the result is never worse.
            now: Replans an assembly tree: what `previous` has started by then stays, and few operations move.
            reoptimise: Lets a replan move any number of operations.
            goals: Ranks the goals of an assembly tree.
            just_in_time: Starts work as late as it can while each order ends this long before it is due.
            on_progress: Called on this thread as the search improves. Raising `StopIteration` ends the search.
        """
        seconds = time_limit.total_seconds() if isinstance(time_limit, timedelta) else time_limit
        if seconds is not None and not math.isfinite(seconds):
            raise refusal("time_limit", f"it is {seconds}", "give a number of seconds")
        buffer = f"{just_in_time.total_seconds()}s" if isinstance(just_in_time, timedelta) else just_in_time
        options = {
            "method": method,
            "parameters": [(name, str(value)) for name, value in (parameters or {}).items()],
            "time_limit": None if seconds is None else float(seconds),
            "iterations": None if iterations is None else count("iterations", iterations),
            "seed": count("seed", seed),
            "threads": count("threads", threads or 0),
            "now": None if now is None else as_text(now, "now"),
            "reoptimise": bool(reoptimise),
            "goals": goals.split(",") if isinstance(goals, str) else list(goals),
            "just_in_time": None if buffer is None else str(buffer),
        }
        callback = (lambda best, bound, elapsed: on_progress(Progress(best, bound, elapsed))) if on_progress else None
        given = None if previous is None else self._given(previous)
        native, interrupted = self._native.solve(json.dumps(options), given, callback)
        if interrupted:
            warnings.warn("the search was interrupted; this is the best plan that it had found", stacklevel=2)
        return Plan(native, self, interrupted)

    def check(self, plan: Plan | Json | str | os.PathLike[str], *, now: date | float | str | None = None) -> Plan:
        """The plan with its true objective; or raises `BrokenRulesError`. What started before `now` counts as fact."""
        return Plan(self._native.check(self._given(plan), None if now is None else as_text(now, "now")), self)

    def _given(self, plan: Plan | Json | str | os.PathLike[str]) -> str | tuple[str, str]:
        if isinstance(plan, Plan):
            return plan._native.schedule()
        return json.dumps(plan) if isinstance(plan, dict) else (os.fspath(plan), self._options)

    def to_dict(self) -> Json:
        """All that it states, as its JSON file has it. `from_dict` takes that back."""
        stated: Json = json.loads(self._native.to_json())
        return stated

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as `.json` or `.xlsx`, or its MILP as `.lp` or `.mps`."""
        self._native.save(os.fspath(path))

    def __repr__(self) -> str:
        return f"<Instance {self.title}: {self._size}>"

    def __reduce__(self) -> tuple[object, ...]:
        if self._origin:
            return Origin.read, (self._origin,)
        return from_json, (self.title + ".json", self._native.to_json()), {"title": self.title, "notes": self.notes}
