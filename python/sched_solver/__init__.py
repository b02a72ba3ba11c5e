"""Schedules assembly production.

import sched_solver

plan = sched_solver.read("shop.xlsx").solve(time_limit=5)
plan.save("plan.xlsx")
"""

from ._errors import BrokenRulesError, Fault, InputError, SchedError, SolverError, Violation
from ._families import Family, Method, Parameter, methods
from ._instance import Instance, Progress
from ._model import Model
from ._native import VERSION
from ._plan import Plan
from ._read import ReadOptions, example, from_dict, from_frames, generate, read, write_template
from ._results import Cause, ChainLink, Changes, LateOrder, Load, Move, Order, Slot, Task, TimeSpent
from ._time import Length, Time

__version__ = VERSION

__all__ = [
    "BrokenRulesError",
    "Cause",
    "ChainLink",
    "Changes",
    "Family",
    "Fault",
    "InputError",
    "Instance",
    "LateOrder",
    "Length",
    "Load",
    "Method",
    "Model",
    "Move",
    "Order",
    "Parameter",
    "Plan",
    "Progress",
    "ReadOptions",
    "SchedError",
    "Slot",
    "SolverError",
    "Task",
    "Time",
    "TimeSpent",
    "Violation",
    "example",
    "from_dict",
    "from_frames",
    "generate",
    "methods",
    "read",
    "write_template",
]
