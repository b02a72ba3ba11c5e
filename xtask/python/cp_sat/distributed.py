"""Distributed assembly: total flow time, and the number of tardy products."""

from collections import defaultdict

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar

from .formulation import Formulation, Guess, Json, Sum, Value, task


def formulate(model: CpModel, instance: Json) -> Formulation:
    products = instance["products"]
    horizon = sum(p["assembly"] + sum(max(job["times"].values()) for job in p["jobs"]) for p in products)
    rows = defaultdict[str, list[IntervalVar]](list)
    placed: list[tuple[str, str, IntVar, int, Sum]] = []
    ends, late = [], []
    # The guess takes products by due time, and puts each job where it ends first.
    guess, free = Guess(), defaultdict[str, int](int)
    for product in sorted(products, key=lambda product: product["due"]):
        begin, tardy = model.new_int_var(0, horizon, ""), model.new_bool_var("")
        rows["assembly"].append(model.new_fixed_size_interval_var(begin, product["assembly"], ""))
        placed.append((product["id"], "assembly", begin, product["assembly"], 1))
        ends.append(begin + product["assembly"])
        late.append(tardy)
        model.add(ends[-1] <= product["due"]).only_enforce_if(~tardy)
        loads, ready = defaultdict[str, list[Sum]](list), free["assembly"]
        for job in product["jobs"]:
            start = model.new_int_var(0, horizon, "")
            options = [(machine, length, model.new_bool_var("")) for machine, length in job["times"].items()]
            model.add_exactly_one(used for _, _, used in options)
            model.add(begin >= start + sum(length * used for _, length, used in options))
            for machine, length, used in options:
                rows[machine].append(model.new_optional_fixed_size_interval_var(start, length, used, ""))
                placed.append((job["id"], machine, start, length, used))
                loads[machine].append(length * used)
            machine, length, used = min(options, key=lambda option: free[option[0]] + option[1])
            guess += [(used, 1), (start, free[machine])]
            free[machine] += length
            ready = max(ready, free[machine])
        free["assembly"] = ready + product["assembly"]
        guess += [(begin, ready), (tardy, free["assembly"] > product["due"])]
        # Redundant: a product waits for all of its own work on each machine.
        for load in loads.values():
            model.add(begin >= sum(load))
    for row in rows.values():
        model.add_no_overlap(row)

    def read(value: Value) -> list[Json]:
        return [task(name, m, value(s), value(s) + length) for name, m, s, length, used in placed if value(used)]

    return Formulation([sum(ends), sum(late)], read, guess)
