"""What a plan says, as plain values."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from ._time import Clock, Length, Time

Json: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Task:
    """One stretch of work on one machine. It opens with its setup."""

    id: str
    machine: str
    start: Time
    end: Time
    setup: Length
    quantity: int
    mode: int | None
    """Which of its operation's modes it runs in, from 1, where several share the machine."""
    fixture_copy: int | None


@dataclass(frozen=True)
class Order:
    """When an order, or one line of it, is ready. A family without orders has one for each job or product."""

    order: str
    operation: str
    """The id of its last task."""
    end: Time | None
    """`None` if the plan leaves it out."""
    due: Time | None
    lateness: Length | None
    """Its end less its due time, and so negative if it is early."""
    is_late: bool


@dataclass(frozen=True)
class Cause:
    """Something that was waited for."""

    kind: Literal["machine", "downtime", "resource", "wait", "delivery", "release", "pin", "unbroken_stretch"]
    subject: str
    """The id of the machine, resource, operation or item that its kind speaks of."""
    description: str
    time: Length


@dataclass(frozen=True)
class TimeSpent:
    """A stretch of time in four parts, which add up to it."""

    work: Length
    setup: Length
    closed: Length
    waiting: Length
    causes: tuple[Cause, ...]
    """What the waiting was for, the longest first."""
    held_by: tuple[str, ...]
    """The orders that held the first cause; also `(itself)`, `(idle)` and `(not in)`."""


@dataclass(frozen=True)
class ChainLink:
    """An operation on the chain that sets a late order's end."""

    operation: str
    machine: str
    ready: Time
    end: Time
    spent: TimeSpent


@dataclass(frozen=True)
class LateOrder:
    """A late order, and where its time went."""

    order: str
    late_by: Length
    spent: TimeSpent
    alone: Literal["late", "probably_late", "on_time", "ended", "running", "not_tried"]
    """How it would fare with the plant to itself. `late` is proved."""
    late_alone_by: Length | None
    chain: tuple[ChainLink, ...]


@dataclass(frozen=True)
class Load:
    """How busy a machine, or a kind of people or tools, is."""

    name: str
    kind: Literal["machine", "unlimited", "people", "tools"]
    busy: Length
    share: float | None
    """Of the time that it is open, where 1 is all. A vendor has none."""


@dataclass(frozen=True)
class Slot:
    """Where and when an operation runs."""

    machines: tuple[str, ...]
    start: Time
    end: Time


@dataclass(frozen=True)
class Move:
    """An order or an operation in two plans. `old` is `None` if it is new, and `new` if it was dropped."""

    id: str
    old: Slot | None
    new: Slot | None
    delay: Length | None
    """How much later it ends; negative if sooner."""


@dataclass(frozen=True)
class Changes:
    """What differs from the previous plan."""

    moved: int
    """The operations that have another machine, or another place in their machine's queue."""
    added: int
    orders: tuple[Move, ...]
    operations: tuple[Move, ...]


def task(own: Json, clock: Clock) -> Task:
    times = clock.time(own["start"]), clock.time(own["end"]), clock.length(float(own.get("setup", 0)))
    return Task(own["id"], own["machine"], *times, own.get("quantity", 1), own.get("mode"), own.get("fixture_copy"))


def order(own: Json, clock: Clock) -> Order:
    times = clock.time(own["end"]), clock.time(own["due"]), clock.length(own["lateness"])
    return Order(own["order"], own["operation"], *times, (own["lateness"] or 0) > 0)


def time_spent(own: Json, clock: Clock) -> TimeSpent:
    causes = tuple(Cause(**{**cause, "time": clock.length(cause["time"])}) for cause in own["causes"])
    parts = {part: clock.length(own[part]) for part in ("work", "setup", "closed", "waiting")}
    return TimeSpent(**parts, causes=causes, held_by=tuple(own["held_by"]))


def late_order(own: Json, clock: Clock) -> LateOrder:
    def link(step: Json) -> ChainLink:
        times = clock.time(step["ready"]), clock.time(step["end"])
        return ChainLink(step["operation"], step["machine"], *times, time_spent(step["spent"], clock))

    alone = own["alone"]["verdict"], clock.length(own["alone"].get("late_by"))
    spent, chain = time_spent(own["spent"], clock), tuple(map(link, own["chain"]))
    return LateOrder(own["order"], clock.length(own["late_by"]), spent, *alone, chain)


def load(own: Json, clock: Clock) -> Load:
    return Load(own["name"], own["kind"], clock.length(own["busy"]), own["share"])


def changes(own: Json, clock: Clock) -> Changes:
    def slot(one: Json | None) -> Slot | None:
        return Slot(tuple(one["machines"]), clock.time(one["start"]), clock.time(one["end"])) if one else None

    def move(one: Json) -> Move:
        return Move(one["id"], slot(one["old"]), slot(one["new"]), clock.length(one["delay"]))

    return Changes(own["moved"], own["added"], tuple(map(move, own["orders"])), tuple(map(move, own["operations"])))
