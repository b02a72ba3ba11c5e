"""A machine's changeover times, and the circuit that puts its batches in sequence."""

from dataclasses import dataclass

from ortools.sat.python.cp_model import CpModel, IntVar

from .formulation import Json, Value


def family(operation: Json) -> str:
    return str(operation.get("family") or operation.get("product") or operation["id"])


class Changeovers:
    def __init__(self, machine: Json) -> None:
        self.rows = {(row.get("from"), row.get("to")): int(row["time"]) for row in machine.get("changeovers", [])}
        self.initial_family: str | None = machine.get("initial_family")
        self.longest = max(self.rows.values(), default=0)

    def time(self, previous: Json | None, operation: Json) -> int:
        """Before `operation`, when it follows `previous` or is the machine's first."""
        before, after = family(previous) if previous else self.initial_family, family(operation)
        if before is None:
            return 0
        wildcards = [] if before == after else [(None, after), (before, None), (None, None)]
        return next((self.rows[key] for key in [(before, after), *wildcards] if key in self.rows), 0)


@dataclass
class Circuit:
    follows: list[dict[int | None, IntVar]]
    """For each batch, whether it comes straight after each other one, or after None."""

    @classmethod
    def through(cls, model: CpModel, used: list[IntVar]) -> "Circuit":
        """Of the batches that are used."""
        count = len(used)
        others = [[None, *(other for other in range(count) if other != own)] for own in range(count)]
        follows = [{other: model.new_bool_var("") for other in row} for row in others]
        arcs = [
            (count if other is None else other, own, literal)
            for own, row in enumerate(follows)
            for other, literal in row.items()
        ]
        arcs += [(own, count, model.new_bool_var("")) for own in range(count)]
        is_idle = model.new_bool_var("")
        for literal in used:
            model.add_implication(is_idle, ~literal)
        skipped = [(own, own, ~literal) for own, literal in enumerate(used)]
        model.add_circuit([*arcs, *skipped, (count, count, is_idle)])
        return cls(follows)

    def order(self, value: Value) -> list[int]:
        successors = {other: own for own, row in enumerate(self.follows) for other, arc in row.items() if value(arc)}
        order, last = [], successors.get(None)
        while last is not None:
            order.append(last)
            last = successors.get(last)
        return order
