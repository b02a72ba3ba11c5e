"""Solves instances with CP-SAT, for `cargo xtask bench`.

Each line of input is {instance, seconds, workers, seed}. Each line of output is {status, schedules}, with a list of
tasks for each schedule. The caller checks them and computes their objectives. A `refusal` names the rules that
the model lacks.
"""

import json
import sys
from decimal import Decimal

from ortools.sat.python.cp_model import CpModel

from . import assembly_line, assembly_tree, distributed, dual_hfs, two_stage
from .formulation import Json, RefusalError
from .search import Search
from .ticks import to_ticks

FAMILIES = {
    "assembly-tree": assembly_tree.formulate,
    "two-stage": two_stage.formulate,
    "distributed": distributed.formulate,
    "dual-hfs": dual_hfs.formulate,
    "assembly-line": assembly_line.formulate,
}


def solve(request: Json) -> Json:
    instance, scale = to_ticks(json.loads(request["instance"], parse_float=Decimal))
    model = CpModel()
    try:
        formulation = FAMILIES[instance["problem"]](model, instance)
    except RefusalError as refusal:
        return {"status": "unknown", "schedules": [], "refusal": str(refusal)}
    search = Search(model, formulation, request["seconds"], request["workers"], request["seed"])
    if instance["problem"] == "distributed":
        status, schedules = search.front(len(instance["products"]))
    else:
        status, schedules = search.ranked()
    for tasks in schedules:
        for task in tasks:
            task.update({name: task[name] / scale for name in ("start", "end", "setup") if name in task})
    return {"status": status, "schedules": schedules}


for line in sys.stdin:
    print(json.dumps(solve(json.loads(line))), flush=True)
