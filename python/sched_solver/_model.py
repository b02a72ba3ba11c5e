"""A builder for assembly trees."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import TypeAlias

from ._errors import refusal
from ._instance import Instance
from ._read import from_dict
from ._results import Json
from ._time import Clock, Unit, wall_clock

When: TypeAlias = date | float
HowLong: TypeAlias = timedelta | float


def given(**fields: object) -> Json:
    return {name: value for name, value in fields.items() if value is not None}


class Model:
    """Collects machines, people, tools and operations. Each `add_` of one returns its id, by which others name it.

    Times are numbers in `time_unit`. With that, lengths may be `timedelta`s; and with `start`, moments may be
    `datetime`s. A `date` is the end of its day as a due date or a deadline, and else its start.
    Nothing but the ids is checked until `build`, which reports every fault.

    Args:
        name: The title of its reports.
        start: The wall-clock date of time 0.
        time_unit: Minutes by default, if there is a `start`.
        horizon: Says that downtime is stated up to this time, so that nothing may end later.
        split: Whether an operation may run as one batch on each of several machines.
        min_batch_share: The least share of its operation that a batch makes.
        skip_repeat_setup: Whether a setup is left out after a batch of the same product.
        pause_for_downtime: Whether a batch may stop for downtime and then go on.
    """

    def __init__(
        self,
        name: str | None = None,
        *,
        start: date | None = None,
        time_unit: Unit | None = None,
        horizon: When | None = None,
        split: bool = False,
        min_batch_share: float = 0.1,
        skip_repeat_setup: bool = False,
        pause_for_downtime: bool = False,
    ) -> None:
        self._clock = Clock(wall_clock(start, "start") if start else None, time_unit or ("min" if start else None))
        rules = {
            "split": split,
            "min_batch_share": min_batch_share,
            "skip_repeat_setup": skip_repeat_setup,
            "pause_for_downtime": pause_for_downtime,
        }
        self._header = given(
            problem="assembly-tree",
            version=1,
            name=name,
            start=self._clock.start and self._clock.start.isoformat(),
            time_unit=self._clock.unit,
            **self._times("the model", horizon=horizon),
            rules=rules,
        )
        self._items: dict[str, dict[str, Json]] = {"machine": {}, "resource": {}, "operation": {}}
        self._progress: list[Json] = []

    def _times(self, owner: str, **times: When | HowLong | None) -> Json:
        return {name: self._clock.number(time, f"{owner}, {name}") for name, time in given(**times).items()}

    def _window(self, owner: str, start: When, end: When) -> list[float]:
        return list(self._times(owner, start=start, end=end).values())

    def _add(self, kind: str, id: str, fields: Json) -> str:
        if id in self._items[kind]:
            raise refusal(f"{kind} `{id}`", "it was added before", "give each its own id")
        self._items[kind][id] = {"id": id, **fields}
        return id

    def _list(self, kind: str, id: str, field: str) -> list[object]:
        if id not in self._items[kind]:
            raise refusal(f"{kind} `{id}`", "there is none", f"call add_{kind} first")
        items: list[object] = self._items[kind][id].setdefault(field, [])
        return items

    def add_machine(self, id: str, *, unlimited: bool = False, initial_family: str | None = None) -> str:
        """An `unlimited` machine takes any number of batches at once, as a vendor does."""
        return self._add("machine", id, given(unlimited=unlimited, initial_family=initial_family))

    def add_downtime(self, machine: str, start: When, end: When, *, reason: str | None = None) -> None:
        """With a `reason`, reports tell it apart from closed hours, as they do a breakdown."""
        window = self._window(f"machine `{machine}`", start, end)
        self._list("machine", machine, "downtime").append(window)
        if reason is not None:
            self._list("machine", machine, "stops").append({"from": window[0], "to": window[1], "reason": reason})

    def add_changeover(self, machine: str, before: str | None, after: str | None, time: HowLong) -> None:
        """Adds to the setup of the family `after` when it follows `before`. `None` is any other family."""
        families = given(**{"from": before, "to": after})
        self._list("machine", machine, "changeovers").append(families | self._times(f"machine `{machine}`", time=time))

    def add_resource(self, id: str, capacity: int = 1, *, tool: bool = False) -> str:
        """People, or tools, which a paused batch keeps."""
        return self._add("resource", id, {"capacity": capacity, "tool": tool})

    def add_capacity_change(self, resource: str, start: When, end: When, capacity: int) -> None:
        """Gives a resource another capacity in a window, which may not overlap another."""
        window = self._window(f"resource `{resource}`", start, end)
        self._list("resource", resource, "changes").append([*window, capacity])

    def add_operation(
        self,
        id: str,
        *,
        after: Iterable[str] | str = (),
        quantity: int = 1,
        order: str | None = None,
        product: str | None = None,
        family: str | None = None,
        release: When | None = None,
        due: When | None = None,
        weight: float | None = None,
        deadline: When | None = None,
        wait: HowLong | None = None,
        transfer: int | None = None,
        may_pause: bool | None = None,
        pin_machine: str | None = None,
        pin_start: When | None = None,
    ) -> str:
        """An operation, which then needs a mode.

        Args:
            id: Its name in the plan.
            after: The operations that must end first.
            quantity: Its number of units.
            order: The customer's order that it belongs to, for reports.
            product: What it makes, so that a setup can be skipped after the same product.
            family: Its family for changeovers; otherwise its product, or else its id.
            release: Its earliest start.
            due: When it should end. Weighted tardiness then ranks before the makespan.
            weight: The cost of each unit of time past `due`.
            deadline: When it must end.
            wait: How long its successors wait after it, closed hours included.
            transfer: Sends its units on in lots of this size, so that its successors can start before it ends.
            may_pause: With `False`, it needs one unbroken stretch.
            pin_machine: Makes it run whole on this machine.
            pin_start: Makes it run whole, and start at this time.
        """

        def end_of_day(time: When | None) -> When | None:
            return time + timedelta(days=1) if isinstance(time, date) and not isinstance(time, datetime) else time

        owner = f"operation `{id}`"
        fields = given(
            after=[after] if isinstance(after, str) else list(after),
            quantity=quantity,
            order=order,
            product=product,
            family=family,
            weight=weight,
            transfer=transfer,
            may_pause=may_pause,
            pin=given(machine=pin_machine, **self._times(owner, start=pin_start)),
            modes=[],
        )
        times = self._times(owner, release=release, due=end_of_day(due), deadline=end_of_day(deadline), wait=wait)
        return self._add("operation", id, fields | times)

    def add_precedence(self, before: str, after: str) -> None:
        """Makes `after` wait until `before` has ended."""
        self._list("operation", after, "after").append(before)

    def add_mode(
        self,
        operation: str,
        machine: str,
        unit_time: HowLong = 0,
        *,
        setup: HowLong = 0,
        fixed_time: HowLong = 0,
        load: int = 1,
        needs: Mapping[str, int] | None = None,
        setup_needs: Mapping[str, int] | None = None,
    ) -> None:
        """A way to run it: after `setup`, a batch of b units takes `fixed_time + ceil(b / load) * unit_time`.

        It `needs` so many of each resource throughout, and its `setup_needs` for the setup alone.
        """
        times = self._times(f"operation `{operation}`", unit_time=unit_time, setup=setup, fixed_time=fixed_time)
        all_needs = [
            {"resource": resource, "amount": amount, "setup_only": setup_only}
            for setup_only, amounts in ((False, needs), (True, setup_needs))
            for resource, amount in (amounts or {}).items()
        ]
        self._list("operation", operation, "modes").append(given(machine=machine, load=load, needs=all_needs, **times))

    def add_progress(
        self,
        operation: str,
        start: When,
        *,
        machine: str | None = None,
        end: When | None = None,
        done: int | None = None,
    ) -> None:
        """What the floor reports: when it started, and its `end` or the units `done`. Solve it with `now`."""
        times = self._times(f"the progress of `{operation}`", start=start, end=end)
        self._progress.append(given(operation=operation, machine=machine, done=done, **times))

    def to_dict(self) -> Json:
        """What its JSON file would hold."""
        lists = {f"{kind}s": list(items.values()) for kind, items in self._items.items()}
        return copy.deepcopy({**self._header, **lists, "progress": self._progress})

    def build(self) -> Instance:
        """The instance; or raises `InputError` with everything that is wrong."""
        return from_dict(self.to_dict())
