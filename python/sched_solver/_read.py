"""The ways to an instance."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypedDict

from . import _frames, _native
from ._errors import InputError, refusal
from ._families import Family
from ._instance import Instance, Origin, count, from_json, settings
from ._time import Unit, as_text

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

LINE = re.compile(r"^line \d+, column \d+(?: \((\S*)\))?")


class ReadOptions(TypedDict, total=False):
    """How to read a file. Each option is needed only where the file itself does not tell."""

    start: date | str
    """The date of time 0. A workbook otherwise starts at its earliest release, or else now."""
    variant: Literal["standard", "bs", "msc", "bs-msc"]
    format: Literal["json", "bom", "talens", "fjsp", "dag", "jsp", "taillard"]
    encoding: str
    date_order: Literal["dmy", "mdy"]
    decimal: Literal["point", "comma"]
    duration_unit: Unit
    columns: Mapping[str, str]
    """The header of a planner's column, as in `{"Orders.Due": "Ship date"}`."""
    sheets: Mapping[str, str]
    """The name of a planner's sheet, as in `{"Orders": "Backlog"}`."""


def as_json(options: ReadOptions) -> str:
    for name in options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument '{name}'; give any of {', '.join(ReadOptions.__annotations__)}")
    start = options.get("start")
    # The present is fixed here, so that a pickled workbook starts when this one does.
    today = (datetime.now().replace(second=0, microsecond=0) + timedelta(minutes=1)).isoformat()
    own = {
        "start": today if start == "now" else start and as_text(start, "start"),
        "today": today,
        "columns": list((options.get("columns") or {}).items()),
        "sheets": list((options.get("sheets") or {}).items()),
    }
    return settings(**{**options, **own})


def read(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Instance:
    """Reads an instance of any family: a workbook, a folder with a file for each sheet, JSON or a published format."""
    return Origin(os.fspath(path), as_json(options), _native.load(os.fspath(path))).read()


def from_frames(frames: Mapping[str, pd.DataFrame], **options: Unpack[ReadOptions]) -> Instance:
    """Reads a planner's tables, each under its sheet's name: `{"Orders": orders, "Routings": routings}`.

    A fault names a cell as a spreadsheet would, so `Orders!C2` is in the frame's first row.
    """
    return Origin("", as_json(options), _frames.tables_json(frames)).read()


def plain(value: object) -> object:
    """What `json` cannot write by itself: dates, decimals, and NumPy's numbers and arrays."""
    if isinstance(value, date):
        return as_text(value, "start")
    if isinstance(value, Decimal):
        return float(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise refusal(repr(value), f"an instance cannot hold a {type(value).__name__}", "give numbers, text and lists")


def from_dict(stated: Mapping[str, object], **options: Unpack[ReadOptions]) -> Instance:
    """Reads an instance of any family from what its JSON file would hold. `version` may be left out."""
    try:
        return from_json("", json.dumps({"version": 1, **stated}, default=plain), as_json(options))
    except InputError as error:
        # A line of a text that the caller never saw is no place, but the path beside it is.
        faults = [replace(fault, place=LINE.sub(r"\1", fault.place)) for fault in error.faults]
        raise InputError(LINE.sub(r"\1", str(error)).removeprefix(": "), faults) from None


def generate(family: Family, *, seed: int = 0, **parameters: float | str) -> Instance:
    """A random instance by the paper's recipe. `sched methods FAMILY` lists the parameters; write `_` for `-`."""
    given = [(name.replace("_", "-"), str(value)) for name, value in parameters.items()]
    return Instance(_native.Instance.generate(family, given, count("seed", seed)))


def template(name: str) -> bytes:
    return _native.template(name == "minimal", (date.today() + timedelta(days=1)).isoformat())


def example(name: Family | Literal["workshop", "minimal"] = "workshop") -> Instance:
    """A built-in sample: of a family, or a planner's template, whose dates move on by whole weeks as they pass."""
    if name in ("workshop", "minimal"):
        return Origin(name, as_json({}), (False, [(name, template(name))])).read()
    return Instance(_native.Instance.example(name))


def write_template(path: str | os.PathLike[str], name: Literal["workshop", "minimal"] = "workshop") -> None:
    """Writes a planner's workbook to fill in, as `.xlsx`. The file must be new."""
    if Path(path).suffix.lower() != ".xlsx":
        raise refusal(os.fspath(path), "a template is a workbook", "end the name in .xlsx")
    with Path(path).open("xb") as file:
        file.write(template(name))
