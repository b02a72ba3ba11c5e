"""A schedule with its instance, and what it means."""

from __future__ import annotations

import json
import os
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from . import _frames, _native, _results
from ._results import Changes, Json, LateOrder, Load, Order, Task
from ._time import Clock, Time

if TYPE_CHECKING:
    import pandas as pd

    from ._instance import Instance


class Plan:
    """A checked schedule, or the reason that there is none. In a notebook it shows its Gantt chart."""

    def __init__(self, native: _native.Plan, instance: Instance, interrupted: bool = False) -> None:
        self._native = native
        self.instance = instance
        self.interrupted = interrupted
        """Whether a `KeyboardInterrupt` cut the search short."""
        self.notes: list[str] = native.notes()
        """What the solve changed or chose, beyond the notes of its instance."""

    @cached_property
    def _schedule(self) -> Json:
        return self.to_dict()

    @cached_property
    def _clock(self) -> Clock:
        # A replan may start a workbook at another time than its first plan does.
        return Clock.of(json.loads(self._native.instance().header()))

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible", "unknown"]:
        """`optimal` and `infeasible` are proved."""
        status: Literal["optimal", "feasible", "infeasible", "unknown"] = self._schedule["status"]
        return status

    @property
    def reason(self) -> str | None:
        """Why there are no tasks; `None` if a schedule was found."""
        return self._schedule.get("reason")

    @property
    def objective(self) -> dict[str, float]:
        """The objective values in the instance's unit, the one that counts most first."""
        return dict(self._schedule.get("objective", {}))

    @property
    def bound(self) -> float | None:
        """A proved bound on the first goal: no schedule is better."""
        return self._schedule.get("bound")

    @property
    def gap(self) -> float | None:
        """The distance between the first goal's value and the bound, as a share of the larger."""
        return self._native.gap()

    @property
    def method(self) -> str:
        return str(self._schedule["method"])

    @property
    def seconds(self) -> float:
        """The wall time that the solve took."""
        return float(self._schedule["seconds"])

    @property
    def now(self) -> Time | None:
        """The moment at which it was replanned."""
        return self._clock.time(self._schedule.get("now"))

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        return tuple(_results.task(own, self._clock) for own in self._schedule.get("tasks", ()))

    @cached_property
    def orders(self) -> tuple[Order, ...]:
        """When each order is ready, and by how much it is late."""
        return tuple(_results.order(own, self._clock) for own in json.loads(self._native.orders()))

    @cached_property
    def why_late(self) -> tuple[LateOrder, ...]:
        """Why an assembly tree's late orders are late, the latest first."""
        return tuple(_results.late_order(own, self._clock) for own in json.loads(self._native.why_late()))

    @cached_property
    def utilisation(self) -> tuple[Load, ...]:
        """How busy each machine and each kind of people or tools is, the fullest first."""
        return tuple(_results.load(own, self._clock) for own in json.loads(self._native.utilisation()))

    @cached_property
    def changes(self) -> Changes | None:
        """What moved since the `previous` plan of an assembly tree."""
        own = json.loads(self._native.changes())
        return _results.changes(own, self._clock) if own else None

    @cached_property
    def front(self) -> tuple[Plan, ...]:
        """The plan of each point of its Pareto front, if its family has one."""
        points = map(self._native.point, range(len(self._schedule.get("front", ()))))
        return tuple(Plan(point, self.instance, self.interrupted) for point in points if point)

    def to_pandas(self, table: _frames.TableName = "tasks") -> pd.DataFrame:
        """One of its tables. That of `why_late` has a row for each part of a late order's time."""
        return _frames.frame(self, table)

    def to_dict(self) -> Json:
        """The schedule as its file has it."""
        schedule: Json = json.loads(self._native.schedule())
        return schedule

    def to_svg(self) -> str:
        """Its Gantt chart."""
        return self._native.svg()

    def to_html(self) -> str:
        """Its report: one page with a chart that zooms, and all its tables."""
        return self._native.html()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as `.xlsx`, `.html`, `.csv`, `.svg` or `.json`, whole or not at all."""
        self._native.save(os.fspath(path))

    def _repr_svg_(self) -> str | None:
        return None if self.reason else self.to_svg()

    def __repr__(self) -> str:
        figures = self.reason or ", ".join(f"{name} {value}" for name, value in self.objective.items())
        return f"<Plan of {self.instance.title}, {self.status}: {figures}>"

    def __str__(self) -> str:
        figures = self._native.figures()
        width = max(len(label) for label, _ in figures)
        return "\n".join(f"{label:{width}}  {value}" for label, value in figures)

    def __reduce__(self) -> tuple[object, ...]:
        schedules = self._native.schedule(), *self._native.compared_schedules()
        return restore, (self.instance, *schedules), {"interrupted": self.interrupted, "notes": self.notes}


def restore(instance: Instance, schedule: str, previous: str | None, kept: str | None) -> Plan:
    return Plan(instance._native.restore(schedule, previous, kept), instance)
