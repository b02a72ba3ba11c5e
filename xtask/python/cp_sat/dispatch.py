"""A greedy schedule of an assembly tree, for CP-SAT to start from. It splits nothing and skips no setup."""

import bisect
import heapq
import math
from dataclasses import dataclass
from graphlib import TopologicalSorter

from .calendars import Calendar
from .changeovers import Changeovers
from .formulation import Json
from .resources import Hold, Resource, first_chance


@dataclass(order=True)
class Placed:
    end: int
    machine: str
    worked: int
    """Its start, in the machine's working time if work pauses."""
    length: int
    mode: int
    """Its place among the operation's modes."""


def whole_length(operation: Json, mode: Json) -> int:
    return int(mode.get("setup", 0) + mode["unit_time"] * operation.get("quantity", 1))


def urgencies(operations: dict[str, Json]) -> dict[str, tuple[float, int]]:
    """The earliest date that waits for each operation, then the longest chain of work that does."""
    dates, chains = dict.fromkeys(operations, math.inf), dict.fromkeys(operations, 0)
    order = TopologicalSorter({name: op.get("after", []) for name, op in operations.items()}).static_order()
    for name in reversed(list(order)):
        op = operations[name]
        dates[name] = min(dates[name], op.get("due", math.inf), op.get("deadline", math.inf))
        chains[name] += min(whole_length(op, mode) for mode in op["modes"])
        for before in op.get("after", []):
            dates[before], chains[before] = min(dates[before], dates[name]), max(chains[before], chains[name])
    return {name: (dates[name], -chains[name]) for name in operations}


def first_gap(busy: list[tuple[int, int]], start: int, length: int) -> int:
    for opens, closes in busy[bisect.bisect_right(busy, start, key=lambda span: span[1]) :]:
        if start + length <= opens:
            break
        start = closes
    return start


def dispatch(
    operations: list[Json],
    releases: dict[str, int],
    calendars: dict[str, Calendar],
    pauses: bool,
    changeovers: dict[str, Changeovers],
    resources: dict[str, Resource],
) -> dict[str, Placed]:
    """The most urgent operation that is ready goes next, into the gap where it ends first.

    A machine with changeovers fills no gaps, and a resource is held for the whole batch.
    """
    by_name = {op["id"]: op for op in operations}
    urgency, placed = urgencies(by_name), dict[str, Placed]()
    busy = {machine: [] if pauses else list(calendar.windows) for machine, calendar in calendars.items()}
    holds = {name: list(resource.shortfalls) for name, resource in resources.items()}
    last = dict[str, Json]()

    def place(op: Json, number: int) -> Placed:
        mode = op["modes"][number]
        machine, length = mode["machine"], whole_length(op, mode)
        ready = max([releases[op["id"]], *(placed[before].end for before in op.get("after", []))])
        if changeovers[machine].longest:
            length += changeovers[machine].time(last.get(machine), op)
            ready = max(ready, placed[last[machine]["id"]].end) if machine in last else ready
        calendar = calendars[machine] if pauses else Calendar([])
        start, tried = calendar.worked(ready), None
        while start != tried:
            tried, start = start, first_gap(busy[machine], start, length)
            for need in mode.get("needs", []):
                wanted = Hold(start, start + length, need.get("amount", 1))
                start = first_chance(holds[need["resource"]], resources[need["resource"]].capacity, wanted)
        return Placed(calendar.clock(start + length, is_end=True), machine, start, length, number)

    sorter = TopologicalSorter({name: op.get("after", []) for name, op in by_name.items()})
    sorter.prepare()
    ready: list[tuple[tuple[float, int], str]] = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heapq.heappush(ready, (urgency[name], name))
        _, name = heapq.heappop(ready)
        op = by_name[name]
        placed[name] = own = min(place(op, number) for number in range(len(op["modes"])))
        last[own.machine] = op
        for need in op["modes"][own.mode].get("needs", []):
            holds[need["resource"]].append(Hold(own.worked, own.worked + own.length, need.get("amount", 1)))
        bisect.insort(busy[own.machine], (own.worked, own.worked + own.length))
        sorter.done(name)
    return placed
