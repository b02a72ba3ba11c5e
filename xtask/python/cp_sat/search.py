"""Spending a time limit on a model: for ranked objectives, or for a front. Building the model is not counted."""

import time
from dataclasses import dataclass

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver

from .formulation import Formulation, Json

# Up to this many products, every count of tardy ones gets a search of its own.
SMALL_FRONT = 10

Answer = tuple[str, list[list[Json]]]


@dataclass
class Found:
    objectives: list[int]
    tasks: list[Json]
    is_optimal: bool


class Search:
    def __init__(self, model: CpModel, formulation: Formulation, seconds: float, workers: int, seed: int) -> None:
        self.model, self.formulation, self.workers, self.seed = model, formulation, workers, seed
        self.deadline = time.monotonic() + seconds
        self.is_infeasible = False

    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.01)

    def solve(self, model: CpModel, seconds: float, workers: int) -> Found | None:
        """Solves the model or a narrowed copy of it. What it finds is the next search's hint."""
        solver = CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = workers
        solver.parameters.random_seed = self.seed
        status = solver.solve(model)
        if status == cp_model.MODEL_INVALID:
            raise ValueError(f"CP-SAT refuses the model: {model.validate()}")
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.is_infeasible |= status == cp_model.INFEASIBLE and model is self.model
            return None
        self.model.clear_hints()
        self.model.proto.solution_hint.vars.extend(range(len(model.proto.variables)))
        self.model.proto.solution_hint.values.extend(solver.response_proto.solution)
        objectives = [solver.value(objective) for objective in self.formulation.objectives]
        return Found(objectives, self.formulation.read(solver.value), status == cp_model.OPTIMAL)

    def complete_guess(self) -> Found | None:
        """CP-SAT starts from a hint at once only if every variable has a value."""
        if not self.formulation.guess:
            return None
        fixed = self.model.clone()
        for variable, value in self.formulation.guess:
            fixed.add(variable == value)
        found = self.solve(fixed, self.seconds_left() / 2, 1)
        return found and Found(found.objectives, found.tasks, is_optimal=False)

    def nothing(self) -> Answer:
        return "infeasible" if self.is_infeasible else "unknown", []

    def ranked(self) -> Answer:
        """A later objective gets the time that is left once the one before is proved."""
        best, is_proved = self.complete_guess(), True
        for rank, objective in enumerate(self.formulation.objectives):
            self.model.minimize(objective)
            found = self.solve(self.model, self.seconds_left(), self.workers)
            if found and (not best or found.objectives <= best.objectives):
                best = found
            if not (found and found.is_optimal):
                is_proved = False
                break
            self.model.add(objective <= found.objectives[rank])
        return ("optimal" if is_proved else "feasible", [best.tasks]) if best else self.nothing()

    def front(self, products: int) -> Answer:
        """Fewest tardy products first, then least flow time under a rising cap on them."""
        flow, tardy = self.formulation.objectives
        guessed = self.complete_guess()
        self.model.minimize(tardy)
        first = self.solve(self.model, self.seconds_left() / 4, self.workers) or guessed
        if not first:
            return self.nothing()
        points: list[Found | None] = [first]
        fewest, is_small = first.objectives[1], products <= SMALL_FRONT
        caps = sorted(
            range(fewest, products + 1) if is_small else {fewest, fewest + 2, fewest + products // 6, products}
        )
        self.model.minimize(flow)
        for step, cap in enumerate(caps):
            capped = self.model.clone()
            capped.add(tardy <= cap)
            points.append(self.solve(capped, self.seconds_left() / (len(caps) - step), self.workers))
        is_proved = is_small and all(point and point.is_optimal for point in points)
        return "optimal" if is_proved else "feasible", [point.tasks for point in points if point]
