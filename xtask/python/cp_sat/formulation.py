"""What each family's model gives to the search."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ortools.sat.python.cp_model import IntVar, LinearExpr

Json = dict[str, Any]
Sum = LinearExpr | int
Value = Callable[[Sum], int]
Guess = list[tuple[IntVar, int]]


class RefusalError(Exception):
    """The instance uses a rule that the model does not have."""


@dataclass
class Formulation:
    objectives: list[Sum]
    """To minimise, the one that counts most first."""
    read: Callable[[Value], list[Json]]
    """From the variables' values to the tasks."""
    guess: Guess = field(default_factory=list)
    """The decisions of a greedy schedule. Without one, CP-SAT often finds no schedule for a large instance."""


def task(name: str, machine: str, start: int, end: int, **more: int) -> Json:
    return {"id": name, "machine": machine, "start": start, "end": end, **more}
