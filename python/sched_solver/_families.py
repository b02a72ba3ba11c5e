"""The families and their methods."""

import json
from dataclasses import dataclass
from typing import Literal, TypeAlias

from . import _native

Family: TypeAlias = Literal["assembly-tree", "two-stage", "distributed", "dual-hfs", "assembly-line"]


@dataclass(frozen=True)
class Parameter:
    """What `solve(parameters=...)` can change."""

    name: str
    default: str
    about: str


@dataclass(frozen=True)
class Method:
    """A way to solve a family."""

    name: str
    about: str
    needs_highs: bool
    """The usual wheel has no HiGHS, and refuses such a method."""
    parameters: tuple[Parameter, ...]


def methods(family: Family) -> list[Method]:
    """A family's methods: `auto`, and then its paper's."""
    return [
        Method(own["name"], own["about"], own["needs_highs"], tuple(Parameter(**one) for one in own["parameters"]))
        for own in json.loads(_native.methods(family))
    ]
