"""Two-stage assembly: total completion time."""

import operator

from ortools.sat.python.cp_model import CpModel

from .formulation import Formulation, Guess, Json, Value, task


def formulate(model: CpModel, instance: Json) -> Formulation:
    jobs, width = instance["jobs"], instance["assembly_machines"]
    horizon = sum(max(job["parts"]) + job["assembly"] for job in jobs)
    parts = [[model.new_int_var(0, horizon, "") for _ in job["parts"]] for job in jobs]
    starts = [model.new_int_var(0, horizon, "") for _ in jobs]
    for i in range(len(parts[0])):
        row = [(own[i], job["parts"][i]) for own, job in zip(parts, jobs, strict=True)]
        model.add_no_overlap(model.new_fixed_size_interval_var(start, length, "") for start, length in row)
        for (start, length), assembly_start in zip(row, starts, strict=True):
            model.add(assembly_start >= start + length)
    assemblies = [model.new_fixed_size_interval_var(starts[j], job["assembly"], "") for j, job in enumerate(jobs)]
    if width == 1:
        model.add_no_overlap(assemblies)
    else:
        model.add_cumulative(assemblies, [1] * len(jobs), width)

    def guess() -> Guess:
        """Next comes the job with the earliest start of assembly plus its share of assembly time."""
        made, free, values, left = [0] * len(parts[0]), [0] * width, Guess(), list(range(len(jobs)))

        def start(j: int) -> int:
            return int(max(min(free), *map(operator.add, made, jobs[j]["parts"])))

        while left:
            j = min(left, key=lambda j: start(j) + jobs[j]["assembly"] / width)
            left.remove(j)
            values += [*zip(parts[j], made, strict=True), (starts[j], start(j))]
            free[free.index(min(free))] = start(j) + jobs[j]["assembly"]
            made[:] = map(operator.add, made, jobs[j]["parts"])
        return values

    def read(value: Value) -> list[Json]:
        tasks, free = [], [0] * width
        for j in sorted(range(len(jobs)), key=lambda j: (value(starts[j]), jobs[j]["assembly"])):
            job, machine = jobs[j], free.index(min(free))
            # Only an assembly of no length, which `add_cumulative` ignores, can find every machine busy.
            start = max(value(starts[j]), free[machine])
            free[machine] = start + job["assembly"]
            tasks.append(task(job["id"], f"A{machine + 1}", start, free[machine]))
            for i, part in enumerate(parts[j]):
                tasks.append(task(job["id"], f"P{i + 1}", value(part), value(part) + job["parts"][i]))
        return tasks

    return Formulation([sum(starts) + sum(job["assembly"] for job in jobs)], read, guess())
