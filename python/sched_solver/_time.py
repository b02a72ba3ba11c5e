"""Times as Python has them, and as the instance counts them."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any, Literal, TypeAlias, overload

from ._errors import refusal

Time: TypeAlias = datetime | float
"""A moment: a `datetime` on the plant's wall clock if the instance has dates, and else a number in its unit."""
Length: TypeAlias = timedelta | float
"""A length of time: a `timedelta` if the instance has dates, and else a number in its unit."""
Unit: TypeAlias = Literal["s", "min", "h", "d"]

SECONDS: dict[str, int] = {"s": 1, "min": 60, "h": 3600, "d": 86400}


def wall_clock(moment: date, place: str) -> datetime:
    """A plain `datetime`. A day stands for its start."""
    if not isinstance(moment, datetime):
        return datetime.combine(moment, time())
    if moment.tzinfo is not None:
        raise refusal(place, f"{moment} has a time zone", "give the plant's wall-clock time, without one")
    return datetime.combine(moment.date(), moment.time())


def as_text(moment: date | float | str, place: str) -> str:
    """A moment as the native module reads it."""
    return wall_clock(moment, place).isoformat() if isinstance(moment, date) else str(moment)


@dataclass(frozen=True)
class Clock:
    """The date of an instance's time 0 and the unit of its numbers, where it has them."""

    start: datetime | None
    unit: Unit | None

    @staticmethod
    def of(header: dict[str, Any]) -> "Clock":
        start = header["start"]
        # Before 3.11, Python reads only three or six decimals of a second.
        pattern = "%Y-%m-%dT%H:%M:%S.%f" if start and "." in start else "%Y-%m-%dT%H:%M:%S"
        return Clock(datetime.strptime(start, pattern) if start else None, header["time_unit"])

    @overload
    def length(self, number: float) -> Length: ...
    @overload
    def length(self, number: None) -> None: ...
    def length(self, number: float | None) -> Length | None:
        if number is None or self.start is None or self.unit is None:
            return number
        # Six decimals of an hour are not a whole second, and a third of one should still read as 20 minutes.
        return timedelta(seconds=round(number * SECONDS[self.unit], {"s": 6, "min": 3, "h": 2, "d": 0}[self.unit]))

    @overload
    def time(self, number: float) -> Time: ...
    @overload
    def time(self, number: None) -> None: ...
    def time(self, number: float | None) -> Time | None:
        length = self.length(number)
        return self.start + length if self.start and isinstance(length, timedelta) else number

    def number(self, value: date | timedelta | float, place: str) -> float:
        """A moment or a length, in the instance's unit."""
        if isinstance(value, date):
            if self.start is None:
                raise refusal(place, f"{value} is a date, and the model has none", "give `start` to the model")
            value = wall_clock(value, place) - self.start
        if not isinstance(value, timedelta):
            return value
        if self.unit is None:
            raise refusal(place, f"{value} is a timedelta, and the model has no unit", "give `time_unit` to the model")
        return value / timedelta(seconds=SECONDS[self.unit])
