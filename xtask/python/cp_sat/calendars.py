"""A machine's downtime, and the way between its working time and the wall clock."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from ortools.sat.python.cp_model import CpModel

from .formulation import Sum

# How many later windows of the same length are tried as the second of a series: two weeks of two a day.
PARTNERS = 28


@dataclass
class Series:
    """Windows of one length at even steps of working time, as shifts make them."""

    first: int
    step: int
    count: int
    length: int

    def passed(self, model: CpModel, worked: Sum, horizon: int) -> Sum:
        """How many of them open at or before the working time `worked`, which lies from -1 to `horizon`."""
        count = model.new_int_var(0, self.count, "")
        before_next = model.add(worked < self.first + self.step * count)
        after_last = model.add(worked >= self.first + self.step * (count - 1))
        if self.count == 1:
            before_next.only_enforce_if(~count)
            after_last.only_enforce_if(count)
            return count
        if self.first + self.step * self.count <= horizon:
            is_all = model.new_bool_var("")
            model.add(count == self.count).only_enforce_if(is_all)
            before_next.only_enforce_if(~is_all)
        if self.first >= self.step:
            is_none = model.new_bool_var("")
            model.add(count == 0).only_enforce_if(is_none)
            after_last.only_enforce_if(~is_none)
        return count


class Calendar:
    def __init__(self, downtime: Iterable[list[int]]) -> None:
        self.windows: list[tuple[int, int]] = []
        for start, end in sorted(window for window in downtime if window[0] < window[1]):
            if self.windows and start <= self.windows[-1][1]:
                self.windows[-1] = self.windows[-1][0], max(end, self.windows[-1][1])
            else:
                self.windows.append((start, end))
        self.lost = [0, *accumulate(end - start for start, end in self.windows)]
        self.opens = [start - lost for (start, _), lost in zip(self.windows, self.lost, strict=False)]

    def worked(self, clock: int) -> int:
        """The working time that has gone by at this time."""
        over = bisect_right(self.windows, clock, key=lambda window: window[1])
        return min([clock - self.lost[over], *self.opens[over : over + 1]])

    def clock(self, worked: int, is_end: bool) -> int:
        """At the edge of a window, work ends before it and starts after it."""
        return worked + self.lost[(bisect_left if is_end else bisect_right)(self.opens, worked)]

    @cached_property
    def series(self) -> list[Series]:
        """Its windows as few series, so that hundreds of them need a handful of variables."""
        by_length, found = defaultdict[int, list[int]](list), []
        for opens, (start, end) in zip(self.opens, self.windows, strict=True):
            by_length[end - start].append(opens)
        for length, places in by_length.items():
            left = set(places)
            for index, first in enumerate(places):
                if first not in left:
                    continue
                best = Series(first, 1, 1, length)
                for second in places[index + 1 : index + 1 + PARTNERS]:
                    count = 1
                    while first + count * (second - first) in left:
                        count += 1
                    if count > max(best.count, 2):
                        best = Series(first, second - first, count, length)
                left -= {first + best.step * number for number in range(best.count)}
                found.append(best)
        return found

    def clock_of(self, model: CpModel, worked: Sum, is_end: bool, horizon: int) -> Sum:
        """`clock` for a variable that is at most `horizon`."""
        reached = (series for series in self.series if series.first <= horizon)
        return worked + sum(series.length * series.passed(model, worked - int(is_end), horizon) for series in reached)
