"""To and from pandas, which is imported only here, and only when it is asked for."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from datetime import date, time, timedelta
from numbers import Real
from typing import TYPE_CHECKING, Literal, TypeAlias

from ._errors import refusal
from ._results import Load, Move, Order, Task
from ._time import wall_clock

if TYPE_CHECKING:
    import pandas as pd

    from ._plan import Plan

TableName: TypeAlias = Literal["tasks", "orders", "why_late", "utilisation", "changes"]


def frame(plan: Plan, table: TableName) -> pd.DataFrame:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_pandas needs pandas; run `pip install pandas`") from error
    columns, rows = contents(plan, table)
    return pd.DataFrame(list(rows), columns=columns)


def contents(plan: Plan, table: TableName) -> tuple[list[str], Iterable[Sequence[object]]]:
    def flat(kind: type[Task | Order | Load], items: Iterable[object]) -> tuple[list[str], Iterable[Sequence[object]]]:
        names = [field.name for field in fields(kind)]
        return names, ([getattr(item, name) for name in names] for item in items)

    if table == "tasks":
        return flat(Task, plan.tasks)
    if table == "orders":
        return flat(Order, plan.orders)
    if table == "utilisation":
        return flat(Load, plan.utilisation)
    if table == "why_late":
        return ["order", "late_by", "kind", "subject", "description", "time"], causes(plan)
    if table == "changes":
        columns = ["operation", "old_machine", "old_start", "new_machine", "new_start", "delay"]
        return columns, map(move_row, plan.changes.operations if plan.changes else ())
    raise refusal("table", f"`{table}` is unknown", "give tasks, orders, why_late, utilisation or changes")


def causes(plan: Plan) -> Iterable[Sequence[object]]:
    """For each late order, rows whose times add up to that of its chain."""
    for late in plan.why_late:
        for part in ("work", "setup", "closed"):
            yield late.order, late.late_by, part, None, part, getattr(late.spent, part)
        for cause in late.spent.causes:
            yield late.order, late.late_by, cause.kind, cause.subject, cause.description, cause.time


def move_row(move: Move) -> Sequence[object]:
    old, new = ((", ".join(slot.machines), slot.start) if slot else (None, None) for slot in (move.old, move.new))
    return move.id, *old, *new, move.delay


def cell(value: object, place: str) -> object:
    if isinstance(value, date):
        return {"date": wall_clock(value, place).isoformat()}
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f} s"
    if isinstance(value, time):
        return {"seconds": 3600 * value.hour + 60 * value.minute + value.second}
    if isinstance(value, bool):
        return "yes" if value else "no"
    # A float holds 15 digits, and an order's number may have more.
    if isinstance(value, Real) and math.isfinite(value) and abs(float(value)) < 1e15:
        return float(value)
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def tables_json(frames: Mapping[str, pd.DataFrame]) -> str:
    """Each frame as a sheet, with its header in row 1. A named index is a column like any other."""
    tables = []
    for name, given in frames.items():
        if not hasattr(given, "isna"):
            raise refusal(name, f"it is a {type(given).__name__}", "give a pandas DataFrame")
        levels = [level for level in given.index.names if level is not None and level not in given.columns]
        table = given.reset_index(levels) if levels else given
        rows = zip(table.to_numpy(object).tolist(), table.isna().to_numpy().tolist(), strict=True)
        cells = [[None if gap else cell(value, name) for value, gap in zip(*row, strict=True)] for row in rows]
        tables.append([name, [[str(column) for column in table.columns], *cells]])
    return json.dumps(tables)
