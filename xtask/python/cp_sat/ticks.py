"""CP-SAT needs whole numbers, so times are counted in the finest decimal that the instance uses."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from .formulation import Json

TIME_FIELDS = {
    *("assembly", "cooling", "deadline", "downtime", "due", "first_setups", "horizon", "inspection"),
    *("max_use", "parts", "release", "setup", "setups", "time", "times", "unit_time"),
}

Number = int | Decimal


def whole_scale(numbers: Iterable[Number]) -> int:
    """The least power of ten that makes all of them whole."""
    decimals = max((-int(Decimal(number).normalize().as_tuple().exponent) for number in numbers), default=0)
    return int(10 ** max(decimals, 0))


def map_times(node: object, change: Callable[[Number], object], is_time: bool = False) -> object:
    if isinstance(node, dict):
        fields = {name: map_times(value, change, is_time or name in TIME_FIELDS) for name, value in node.items()}
        if "changes" in node:
            fields["changes"] = [[change(start), change(end), capacity] for start, end, capacity in node["changes"]]
        return fields
    if isinstance(node, list):
        return [map_times(value, change, is_time) for value in node]
    return change(node) if is_time and isinstance(node, int | Decimal) else node


def to_ticks(instance: Json) -> tuple[Json, int]:
    """The instance in ticks, and the ticks in one of its time units."""
    times: list[Number] = []
    map_times(instance, times.append)
    scale = whole_scale(times)
    return {name: map_times(v, lambda t: int(t * scale), name in TIME_FIELDS) for name, v in instance.items()}, scale
