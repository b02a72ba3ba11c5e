"""Assembly trees: weighted tardiness if there are due dates, then makespan."""

import math
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar

from .calendars import Calendar
from .changeovers import Changeovers, Circuit
from .dispatch import dispatch, whole_length
from .formulation import Formulation, Guess, Json, Sum, Value, task
from .resources import Resource
from .scope import refuse_other_rules
from .ticks import whole_scale


@dataclass(eq=False)
class Batch:
    """An operation on one machine. `start` and `end` are in the machine's working time if work pauses."""

    operation: Json
    mode: int
    """Its place among the operation's modes."""
    used: IntVar
    size: Sum
    skip: IntVar | None
    changeover: Sum
    setup: Sum
    """With the changeover."""
    start: IntVar
    end: IntVar
    interval: IntervalVar
    load: Sum


class Tree:
    """Where work pauses and all machines share a calendar, the whole model is in working time, free of downtime."""

    def __init__(self, model: CpModel, instance: Json) -> None:
        self.model, self.operations, self.rules = model, instance["operations"], instance.get("rules", {})
        busy = {mode["machine"] for op in self.operations for mode in op["modes"]}
        self.calendars = {m["id"]: Calendar(m.get("downtime", [])) for m in instance["machines"] if m["id"] in busy}
        self.pauses = bool(self.rules.get("pause_for_downtime"))
        self.shared = Calendar([])
        if self.pauses and len({tuple(calendar.windows) for calendar in self.calendars.values()}) == 1:
            self.shared, self.pauses = next(iter(self.calendars.values())), False
            self.calendars = {machine: Calendar([]) for machine in self.calendars}
        self.releases = {op["id"]: self.shared.worked(op.get("release", 0)) for op in self.operations}
        window_ends = [end for calendar in self.calendars.values() for _, end in calendar.windows]
        window_ends += [end for own in instance.get("resources", []) for _, end, _ in own.get("changes", [])]
        self.changeovers = {machine["id"]: Changeovers(machine) for machine in instance["machines"]}
        self.horizon = max([0, *window_ends, *self.releases.values()])
        # The batches of a split operation may have to take turns with a resource.
        total = sum if self.rules.get("split") and instance.get("resources") else max
        self.horizon += sum(total([self.longest(op, mode) for mode in op["modes"]]) for op in self.operations)
        if instance.get("horizon") is not None:
            self.horizon = min(self.horizon, self.shared.worked(instance["horizon"]))
        self.first, self.last = ({op["id"]: self.moment() for op in self.operations} for _ in range(2))
        self.rows = defaultdict[str, list[Batch]](list)
        self.circuits = dict[str, Circuit]()
        self.resources = {own["id"]: Resource(own, self.horizon) for own in instance.get("resources", [])}

    def longest(self, op: Json, mode: Json) -> int:
        return whole_length(op, mode) + self.changeovers[mode["machine"]].longest

    def moment(self) -> IntVar:
        return self.model.new_int_var(0, self.horizon, "")

    def add_batch(self, op: Json, number: int) -> Batch:
        model, mode, quantity, split = self.model, op["modes"][number], op.get("quantity", 1), self.rules.get("split")
        first, last, used = self.first[op["id"]], self.last[op["id"]], model.new_bool_var("")
        size = model.new_int_var(0, quantity, "") if split else quantity
        if split:
            model.add(size >= max(1, math.ceil(self.rules.get("min_batch_share", Decimal("0.1")) * quantity)) * used)
            model.add(size <= quantity * used)
        may_skip = self.rules.get("skip_repeat_setup") and op.get("product") is not None
        skip = model.new_bool_var("") if may_skip else None
        longest_changeover = self.changeovers[mode["machine"]].longest
        changeover = model.new_int_var(0, longest_changeover, "") if longest_changeover else 0
        setup = mode.get("setup", 0) * (1 if skip is None else 1 - skip) + changeover
        length = setup + size * mode["unit_time"]
        if not isinstance(length, int):
            length, expression = model.new_int_var(0, self.longest(op, mode), ""), length
            model.add(length == expression)
        start, end = first, last
        if split or self.pauses:
            start, end = self.moment(), self.moment()
            calendar = self.calendars[mode["machine"]] if self.pauses else Calendar([])
            model.add(calendar.clock_of(model, start, False, self.horizon) >= first).only_enforce_if(used)
            model.add(calendar.clock_of(model, end, True, self.horizon) <= last).only_enforce_if(used)
        if skip is not None:
            model.add_implication(skip, used)
        load = mode.get("setup", 0) * (used if skip is None else used - skip) + changeover
        load += mode["unit_time"] * (size if split else quantity * used)
        interval = model.new_optional_interval_var(start, length, end, used, "")
        batch = Batch(op, number, used, size, skip, changeover, setup, start, end, interval, load)
        self.rows[mode["machine"]].append(batch)
        for need in mode.get("needs", []):
            held = self.setup_interval(batch, self.longest(op, mode)) if need.get("setup_only") else interval
            self.resources[need["resource"]].uses.append((held, need.get("amount", 1)))
        return batch

    def setup_interval(self, batch: Batch, longest: int) -> IntervalVar:
        length = self.model.new_int_var(0, longest, "")
        self.model.add(length == batch.setup)
        return self.model.new_optional_interval_var(batch.start, length, self.moment(), batch.used, "")

    def add_operation(self, op: Json) -> None:
        model, first, last = self.model, self.first[op["id"]], self.last[op["id"]]
        batches = [self.add_batch(op, number) for number in range(len(op["modes"]))]
        if self.rules.get("split"):
            model.add(sum(batch.size for batch in batches) == op.get("quantity", 1))
            for twins in ([batches[number] for number in numbers] for numbers in modes_by_machine(op).values()):
                if len(twins) > 1:
                    model.add_at_most_one(batch.used for batch in twins)
        else:
            model.add_exactly_one(batch.used for batch in batches)
        changes_over = any(self.changeovers[mode["machine"]].longest for mode in op["modes"])
        if self.rules.get("split") or self.pauses or self.rules.get("skip_repeat_setup") or changes_over:
            # Redundant: it lets precedences propagate before machines are chosen.
            for part in [[batch] for batch in batches] if self.rules.get("split") else [batches]:
                model.add(last >= first + sum(batch.load for batch in part))
        else:
            span = model.new_int_var_from_domain(Domain.from_values([whole_length(op, m) for m in op["modes"]]), "")
            model.add(span == sum(batch.load for batch in batches))
            model.new_interval_var(first, span, last, "")
        model.add(first >= self.releases[op["id"]])
        if op.get("deadline") is not None:
            model.add(last <= self.shared.worked(op["deadline"]))
        for before in op.get("after", []):
            model.add(first >= self.last[before])

    def add_machine(self, machine: str, makespan: IntVar) -> None:
        model, row = self.model, self.rows[machine]
        windows = [] if self.pauses else self.calendars[machine].windows
        stops = [model.new_fixed_size_interval_var(start, end - start, "") for start, end in windows]
        model.add_no_overlap([batch.interval for batch in row] + stops)
        model.add(sum(batch.load for batch in row) <= makespan)
        if self.changeovers[machine].longest:
            self.add_sequence(machine)
        elif self.rules.get("skip_repeat_setup"):
            self.hold_between_repeats(row)

    def add_sequence(self, machine: str) -> None:
        """Ties each batch's changeover, and the skipping of its setup, to the batch before it."""
        model, row, changeovers = self.model, self.rows[machine], self.changeovers[machine]
        self.circuits[machine] = Circuit.through(model, [batch.used for batch in row])
        for batch, follows in zip(row, self.circuits[machine].follows, strict=True):
            op, arcs = batch.operation, [(row[other], arc) for other, arc in follows.items() if other is not None]
            times = [changeovers.time(other.operation, op) * arc for other, arc in arcs]
            model.add(batch.changeover == changeovers.time(None, op) * follows[None] + sum(times))
            for other, arc in arcs:
                model.add(batch.start >= other.end).only_enforce_if(arc)
            if batch.skip is not None:
                model.add(batch.skip <= sum(a for other, a in arcs if other.operation.get("product") == op["product"]))

    def hold_between_repeats(self, row: list[Batch]) -> None:
        """Lets a batch skip its setup if a batch of the same product holds the machine until it starts."""
        model, by_product = self.model, defaultdict[str, list[Batch]](list)
        for batch in row:
            if batch.skip is not None:
                by_product[batch.operation["product"]].append(batch)
        until = {batch: self.moment() for twins in by_product.values() if len(twins) > 1 for batch in twins}
        held = [batch.interval for batch in row if batch not in until]
        for batch, end in until.items():
            model.add(end >= batch.end)
            held.append(model.new_optional_interval_var(batch.start, self.moment(), end, batch.used, ""))
        for twins in by_product.values():
            for batch in twins:
                follows = {twin: model.new_bool_var("") for twin in twins if twin is not batch}
                for twin, literal in follows.items():
                    model.add(until[twin] == batch.start).only_enforce_if(literal)
                    model.add_implication(literal, twin.used)
                model.add(batch.skip == sum(follows.values()))
        model.add_no_overlap(held)

    def weighted_tardiness(self) -> list[Sum]:
        dated = [op for op in self.operations if op.get("due") is not None]
        scale, costs = whole_scale(op.get("weight", 1) for op in dated), []
        for op in dated:
            delay = self.model.new_int_var(0, max(0, self.shared.clock(self.horizon, True) - op["due"]), "")
            end = self.shared.clock_of(self.model, self.last[op["id"]], True, self.horizon)
            self.model.add_max_equality(delay, [0, end - op["due"]])
            costs.append(int(op.get("weight", 1) * scale) * delay)
        return [sum(costs)] if dated else []

    def guess(self) -> Guess:
        placed = dispatch(self.operations, self.releases, self.calendars, self.pauses, self.changeovers, self.resources)
        guess: Guess = []
        for row in self.rows.values():
            for batch in row:
                own = placed[batch.operation["id"]]
                guess.append((batch.used, own.mode == batch.mode))
                if own.mode == batch.mode:
                    guess += [(batch.start, own.worked), (self.last[batch.operation["id"]], own.end)]
                    guess += [] if batch.skip is None else [(batch.skip, 0)]
        return guess

    def read(self, value: Value) -> list[Json]:
        tasks = []
        for machine, row in self.rows.items():
            calendar = self.calendars[machine] if self.pauses else self.shared
            # Batches of no length at one instant run in the order listed.
            order = self.circuits[machine].order(value) if machine in self.circuits else range(len(row))
            for batch in (row[place] for place in order if value(row[place].used)):
                start = calendar.clock(value(batch.start), is_end=False)
                end = max(start, calendar.clock(value(batch.end), is_end=True))
                sizes = {"setup": value(batch.setup), "quantity": value(batch.size)}
                mode = {"mode": batch.mode + 1} if len(modes_by_machine(batch.operation)[machine]) > 1 else {}
                tasks.append(task(batch.operation["id"], machine, start, end, **sizes, **mode))
        return tasks


def modes_by_machine(op: Json) -> dict[str, list[int]]:
    numbers = defaultdict(list)
    for number, mode in enumerate(op["modes"]):
        numbers[mode["machine"]].append(number)
    return numbers


def formulate(model: CpModel, instance: Json) -> Formulation:
    refuse_other_rules(instance)
    tree = Tree(model, instance)
    for operation in tree.operations:
        tree.add_operation(operation)
    makespan = tree.moment()
    model.add_max_equality(makespan, tree.last.values())
    for machine in tree.rows:
        tree.add_machine(machine, makespan)
    for resource in tree.resources.values():
        resource.constrain(model)
    return Formulation([*tree.weighted_tardiness(), makespan], tree.read, tree.guess())
