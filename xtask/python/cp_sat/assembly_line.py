"""Assembly lines with fixtures: the most orders completed.

Setups apply between any two orders of a line, which is exact while no detour shortens a setup.
"""

import math

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar

from .formulation import Formulation, Guess, Json, Value, task


class Plant:
    def __init__(self, model: CpModel, instance: Json) -> None:
        self.model, self.orders, self.lines = model, instance["orders"], instance["lines"]
        self.horizon: int = instance["horizon"]
        self.fixtures = {fixture["id"]: fixture for fixture in instance.get("fixtures", [])}
        self.kind = [instance["models"].index(order["model"]) for order in self.orders]
        self.start, self.end, self.length = (
            [model.new_int_var(0, self.horizon, "") for _ in self.orders] for _ in range(3)
        )
        self.taken = [model.new_bool_var("") for _ in self.orders]
        self.on = [{i: model.new_bool_var("") for i, p in enumerate(o["times"]) if p is not None} for o in self.orders]
        # Whether the second order takes over the first's fixture copy, still warm.
        self.links: dict[tuple[int, int], IntVar] = {}

    def release(self, j: int) -> int:
        return int(self.orders[j].get("release", 0))

    def due(self, j: int) -> int:
        return min(int(self.orders[j].get("due", self.horizon)), self.horizon)

    def add_orders(self, inspection: int) -> None:
        model, number = self.model, {order["id"]: j for j, order in enumerate(self.orders)}
        for j, order in enumerate(self.orders):
            taken = self.taken[j]
            model.add(sum(self.on[j].values()) == taken)
            model.add(self.length[j] == sum(used * order["times"][i] for i, used in self.on[j].items()))
            model.add(self.end[j] == self.start[j] + self.length[j])
            # An order that is left out has no length, so it can keep to its window too: no condition is needed.
            model.add(self.start[j] >= min(self.release(j), self.horizon))
            model.add(self.end[j] <= max(self.due(j), self.release(j)))
            if self.release(j) > self.due(j):
                model.add(taken == 0)
            if (trial := order.get("trial")) is not None:
                model.add_implication(taken, self.taken[number[trial]])
                model.add(self.start[j] >= self.end[number[trial]] + inspection).only_enforce_if(taken)

    def add_line(self, i: int) -> None:
        model, own = self.model, [j for j, on in enumerate(self.on) if i in on]

        def span(j: int, extra: int = 0) -> IntervalVar:
            length = self.orders[j]["times"][i] + extra
            return model.new_optional_fixed_size_interval_var(self.start[j], length, self.on[j][i], "")

        model.add_no_overlap(span(j) for j in own)
        if own:
            window = max(map(self.due, own)) - min(map(self.release, own))
            model.add(sum(self.on[j][i] * self.orders[j]["times"][i] for j in own) <= max(window, 0))
        for a, setups in enumerate(self.lines[i].get("setups", [])):
            for b, setup in enumerate(setups):
                before = [span(j, setup) for j in own if self.kind[j] == a and setup]
                if before and a == b:
                    model.add_no_overlap(before)
                elif before:
                    after = [span(j) for j in own if self.kind[j] == b]
                    model.add_cumulative(before + after, [1] * len(before) + [setup + 1] * len(after), setup + 1)

    def add_fixture(self, fixture: Json) -> None:
        model, cooling = self.model, fixture["cooling"]
        users = [j for j, order in enumerate(self.orders) if order.get("fixture") == fixture["id"]]
        shortest = {j: min((p for p in self.orders[j]["times"] if p is not None), default=0) for j in users}
        heat = {j: model.new_int_var(0, fixture["max_use"], "") for j in users}

        def may_link(j: int, k: int) -> bool:
            earliest = max(self.release(j) + shortest[j], self.release(k))
            fits = earliest <= min(self.due(j), self.due(k) - shortest[k])
            return j != k and fits and shortest[j] + shortest[k] <= fixture["max_use"]

        links = {(j, k): model.new_bool_var("") for j in users for k in users if may_link(j, k)}
        for (j, k), link in links.items():
            model.add(self.start[k] == self.end[j]).only_enforce_if(link)
            model.add(heat[k] >= heat[j] + self.length[k]).only_enforce_if(link)
        holds = []
        for j in users:
            model.add(heat[j] >= self.length[j])
            model.add(sum(links[k, j] for k in users if (k, j) in links) <= self.taken[j])
            continued = sum(links[j, k] for k in users if (j, k) in links)
            model.add(continued <= self.taken[j])
            hold, free = (model.new_int_var(0, self.horizon + cooling, "") for _ in range(2))
            model.add(hold == self.length[j] + cooling * (1 - continued))
            holds.append(model.new_optional_interval_var(self.start[j], hold, free, self.taken[j], ""))
        model.add_cumulative(holds, [1] * len(holds), fixture["copies"])
        self.links |= links

    def guess(self, inspection: int) -> Guess:
        """Orders by due time, each where it ends first if it fits there, with its fixture cooled after every use."""
        cool_at = {name: [0] * fixture["copies"] for name, fixture in self.fixtures.items()}
        last_ends = [dict[int, int]() for _ in self.lines]
        values, ends = [(link, 0) for link in self.links.values()], dict[str, int]()
        for j in sorted(range(len(self.orders)), key=self.due):
            order = self.orders[j]
            fixture, copies = self.fixtures.get(order.get("fixture"), {}), cool_at.get(order.get("fixture"), [0])
            after_trial = ends.get(order["trial"], self.horizon + 1) + inspection if "trial" in order else 0
            options = []
            for i in (i for i in self.on[j] if order["times"][i] <= fixture.get("max_use", math.inf)):
                setups = self.lines[i].get("setups")
                free = (end + (setups[kind][self.kind[j]] if setups else 0) for kind, end in last_ends[i].items())
                options.append((max(self.release(j), after_trial, min(copies), *free) + order["times"][i], i))
            end, i = min(options, default=(self.horizon + 1, 0))
            values.append((self.taken[j], end <= self.due(j)))
            if end <= self.due(j):
                values += [(self.on[j][i], 1), (self.end[j], end)]
                ends[order["id"]] = last_ends[i][self.kind[j]] = end
                copies[copies.index(min(copies))] = end + fixture.get("cooling", 0)
        return values

    def read(self, value: Value) -> list[Json]:
        cool_at = {name: [0.0] * fixture["copies"] for name, fixture in self.fixtures.items()}
        previous = {k: j for (j, k), link in self.links.items() if value(link)}
        tasks, last_kind, copy = [], dict[int, int](), dict[int, int]()
        taken = (j for j, taken in enumerate(self.taken) if value(taken))
        for start, end, j in sorted((value(self.start[j]), value(self.end[j]), j) for j in taken):
            i = next(i for i, used in self.on[j].items() if value(used))
            line, order = self.lines[i], self.orders[j]
            setup = line["setups"][last_kind[i]][self.kind[j]] if i in last_kind and "setups" in line else 0
            last_kind[i] = self.kind[j]
            tasks.append(task(order["id"], line["id"], start - setup, end, setup=setup))
            if (name := order.get("fixture")) is not None:
                copy[j] = copy[previous[j]] if j in previous else cool_at[name].index(min(cool_at[name]))
                cool_at[name][copy[j]] = math.inf if j in previous.values() else end + self.fixtures[name]["cooling"]
                tasks[-1]["fixture_copy"] = copy[j] + 1
        return tasks


def formulate(model: CpModel, instance: Json) -> Formulation:
    plant = Plant(model, instance)
    plant.add_orders(instance.get("inspection", 0))
    for line in range(len(plant.lines)):
        plant.add_line(line)
    for fixture in plant.fixtures.values():
        plant.add_fixture(fixture)
    return Formulation([-sum(plant.taken)], plant.read, plant.guess(instance.get("inspection", 0)))
