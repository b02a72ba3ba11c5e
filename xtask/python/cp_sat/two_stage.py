"""Two-stage assembly: total completion time."""

from ortools.sat.python.cp_model import CpModel

from .formulation import Formulation, Guess, Json, Value, task


def formulate(model: CpModel, instance: Json) -> Formulation:
    jobs, width = instance["jobs"], instance["assembly_machines"]
    # Part machines gain nothing by standing idle, and assembly nothing by waiting once every part is made.
    loads = [sum(times) for times in zip(*(job["parts"] for job in jobs), strict=True)]
    assembly_load = sum(job["assembly"] for job in jobs)
    parts = [[model.new_int_var(0, load - p, "") for p, load in zip(job["parts"], loads, strict=True)] for job in jobs]
    starts = [model.new_int_var(max(job["parts"]), max(loads) + assembly_load, "") for job in jobs]
    for i in range(len(loads)):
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
        """Shortest first."""
        made, free, values = [0] * len(loads), [0] * width, Guess()
        for j in sorted(range(len(jobs)), key=lambda j: max(jobs[j]["parts"]) + jobs[j]["assembly"] / width):
            values += zip(parts[j], made, strict=True)
            made = [end + length for end, length in zip(made, jobs[j]["parts"], strict=True)]
            start = max(min(free), *made)
            free[free.index(min(free))] = start + jobs[j]["assembly"]
            values.append((starts[j], start))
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

    return Formulation([sum(starts) + assembly_load], read, guess())
