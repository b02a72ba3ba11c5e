"""Two hybrid flow shops whose parts end together: makespan."""

from collections import defaultdict
from dataclasses import dataclass, field

from ortools.sat.python.cp_model import CpModel, IntVar

from .formulation import Formulation, Guess, Json, Sum, Value, task

# In place of a product, before a machine's first and after its last.
DEPOT = -1


@dataclass
class Visit:
    """A product in a stage."""

    start: IntVar
    end: IntVar
    machines: list[Json]
    used: dict[str, IntVar] = field(default_factory=dict)


Arcs = dict[tuple[int, int], IntVar]


def setup_time(machine: Json, before: int, product: int) -> int:
    if before == DEPOT:
        return int(machine["first_setups"][product]) if "first_setups" in machine else 0
    return int(machine["setups"][before][product]) if "setups" in machine else 0


def longest_time(machine: Json, product: int) -> int:
    setups = (setup_time(machine, before, product) for before in range(DEPOT, len(machine["times"])))
    return int(machine["times"][product]) + max(setups)


def add_machine(model: CpModel, machine: Json, visits: dict[int, Visit], makespan: IntVar) -> Arcs:
    own = {j: visit for j, visit in visits.items() if machine["times"][j] is not None}
    used = {j: visit.used.setdefault(machine["id"], model.new_bool_var("")) for j, visit in own.items()}
    arcs: Arcs = {}
    if own and ("setups" in machine or "first_setups" in machine):
        arcs = {(i, j): model.new_bool_var("") for i in [DEPOT, *own] for j in [DEPOT, *own] if i != j or i == DEPOT}
        skipped = [(j + 1, j + 1, ~used[j]) for j in own]
        model.add_circuit([*((i + 1, j + 1, literal) for (i, j), literal in arcs.items()), *skipped])
    intervals, load = [], list[Sum]()
    for j, visit in own.items():
        length = machine["times"][j]
        load.append(length * used[j])
        if arcs:
            model.add_implication(used[j], ~arcs[DEPOT, DEPOT])
            setups = {i: setup_time(machine, i, j) for i in [DEPOT, *own] if i != j}
            length = model.new_int_var(length, length + max(setups.values()), "")
            model.add(length == machine["times"][j] + sum(arcs[i, j] * setup for i, setup in setups.items()))
            load.append(length - machine["times"][j])
            for i in setups.keys() - {DEPOT}:
                model.add(visit.start >= own[i].end).only_enforce_if(arcs[i, j])
        intervals.append(model.new_optional_interval_var(visit.start, length, visit.end, used[j], ""))
    model.add_no_overlap(intervals)
    model.add(sum(load) <= makespan)
    return arcs


def guess(routes: list[list[list[Visit]]], arcs: dict[str, Arcs]) -> Guess:
    """Products in their given order, each on the machines where it ends first."""
    free, previous, values = defaultdict[str, int](int), defaultdict[str, int](lambda: DEPOT), Guess()
    for j, lines in enumerate(routes):
        last_steps = []
        for route in lines:
            end = 0
            for visit in route:
                end, name = min(
                    (max(end, free[m["id"]]) + setup_time(m, previous[m["id"]], j) + m["times"][j], m["id"])
                    for m in visit.machines
                )
                values.append((arcs[name][previous[name], j] if arcs[name] else visit.used[name], 1))
                free[name], previous[name] = end, j
                if visit is route[-1]:
                    last_steps.append((visit, name))
                else:
                    values.append((visit.end, end))
        together = max((free[name] for _, name in last_steps), default=0)
        for visit, name in last_steps:
            free[name] = together
            values.append((visit.end, together))
    return values


def formulate(model: CpModel, instance: Json) -> Formulation:
    names, lines = instance["products"], instance["lines"]

    def eligible(stage: Json, j: int) -> list[Json]:
        return [machine for machine in stage["machines"] if machine["times"][j] is not None]

    stages, products = [stage for line in lines for stage in line["stages"]], range(len(names))
    horizon = sum(max((longest_time(m, j) for m in eligible(s, j)), default=0) for s in stages for j in products)

    def moment() -> IntVar:
        return model.new_int_var(0, horizon, "")

    makespan, arrivals, arcs = moment(), [moment() for _ in names], dict[str, Arcs]()
    routes = [[list[Visit]() for _ in lines] for _ in names]
    for number, line in enumerate(lines):
        for stage in line["stages"]:
            visits = {j: Visit(moment(), moment(), eligible(stage, j)) for j in products if eligible(stage, j)}
            arcs |= {machine["id"]: add_machine(model, machine, visits, makespan) for machine in stage["machines"]}
            for j, visit in visits.items():
                model.add_exactly_one(visit.used.values())
                # Redundant: it lets a route propagate before machines are chosen.
                model.add(visit.end >= visit.start + min(machine["times"][j] for machine in visit.machines))
                if route := routes[j][number]:
                    model.add(visit.start >= route[-1].end)
                route.append(visit)
        for j in products:
            if route := routes[j][number]:
                model.add(arrivals[j] == route[-1].end)
    model.add_max_equality(makespan, arrivals)

    def read(value: Value) -> list[Json]:
        tasks = []
        for j, visit in ((k, own) for k in products for route in routes[k] for own in route):
            machine = next(machine for machine in visit.machines if value(visit.used[machine["id"]]))
            start, end = value(visit.start), value(visit.end)
            tasks.append(task(names[j], machine["id"], start, end, setup=end - start - machine["times"][j]))
        return tasks

    return Formulation([makespan], read, guess(routes, arcs))
