"""A greedy schedule of an assembly tree, for CP-SAT to start from. It splits nothing and skips no setup."""

import bisect
import heapq
import math
from dataclasses import dataclass
from graphlib import TopologicalSorter

from .calendars import Calendar
from .formulation import Json


@dataclass(order=True)
class Placed:
    end: int
    machine: str
    worked: int
    """Its start, in the machine's working time if work pauses."""
    length: int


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
    operations: list[Json], releases: dict[str, int], calendars: dict[str, Calendar], pauses: bool
) -> dict[str, Placed]:
    """The most urgent operation that is ready goes next, into the gap where it ends first."""
    by_name = {op["id"]: op for op in operations}
    urgency, placed = urgencies(by_name), dict[str, Placed]()
    busy = {machine: [] if pauses else list(calendar.windows) for machine, calendar in calendars.items()}

    def place(op: Json, mode: Json) -> Placed:
        machine, length = mode["machine"], whole_length(op, mode)
        ready = max([releases[op["id"]], *(placed[before].end for before in op.get("after", []))])
        calendar = calendars[machine] if pauses else Calendar([])
        start = first_gap(busy[machine], calendar.worked(ready), length)
        return Placed(calendar.clock(start + length, is_end=True), machine, start, length)

    sorter = TopologicalSorter({name: op.get("after", []) for name, op in by_name.items()})
    sorter.prepare()
    ready: list[tuple[tuple[float, int], str]] = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heapq.heappush(ready, (urgency[name], name))
        _, name = heapq.heappop(ready)
        placed[name] = min(place(by_name[name], mode) for mode in by_name[name]["modes"])
        own = placed[name]
        bisect.insort(busy[own.machine], (own.worked, own.worked + own.length))
        sorter.done(name)
    return placed
