"""People and tools, where no work pauses."""

from dataclasses import dataclass

from ortools.sat.python.cp_model import CpModel, IntervalVar

from .formulation import Json


@dataclass(frozen=True)
class Hold:
    start: int
    end: int
    amount: int


class Resource:
    """Its greatest capacity, of which fixed holds take what is missing at other times."""

    def __init__(self, stated: Json, horizon: int) -> None:
        levels, time = [], 0
        for start, end, capacity in sorted(stated.get("changes", [])):
            levels += [(time, start, stated["capacity"]), (start, end, capacity)]
            time = end
        levels.append((time, horizon, stated["capacity"]))
        self.capacity = int(max(capacity for _, _, capacity in levels))
        self.shortfalls = [Hold(a, b, self.capacity - left) for a, b, left in levels if a < b and left < self.capacity]
        self.uses: list[tuple[IntervalVar, int]] = []

    def constrain(self, model: CpModel) -> None:
        fixed = [(model.new_fixed_size_interval_var(h.start, h.end - h.start, ""), h.amount) for h in self.shortfalls]
        uses = self.uses + fixed
        model.add_cumulative([interval for interval, _ in uses], [amount for _, amount in uses], self.capacity)


def first_chance(holds: list[Hold], capacity: int, wanted: Hold) -> int:
    """The start of `wanted` if it fits beside `holds`, and else the next time at which it may."""
    met = [hold for hold in holds if hold.start < wanted.end and wanted.start < hold.end]
    for time in sorted({max(hold.start, wanted.start) for hold in met}):
        running = [hold for hold in met if hold.start <= time < hold.end]
        if wanted.amount + sum(hold.amount for hold in running) > capacity:
            return min(hold.end for hold in running)
    return wanted.start
