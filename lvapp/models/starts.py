"""Starts that are at another time than 0, such as one that is clicked in a slope field."""

from typing import Self

from lvapp.models.model import Point


class _LateStart(tuple[float, ...]):
    """A point that also knows its time. Code that needs only the coordinates sees a plain tuple."""

    time: float

    @classmethod
    def of(cls, point: Point, time: float) -> Self:
        start = cls(point)
        start.time = float(time)
        return start

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _LateStart) and (*self, self.time) == (*other, other.time)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((*self, self.time))

    def __repr__(self) -> str:
        return f"{tuple(self)}@{self.time}"


def start_at(point: Point, time: float) -> Point:
    """Return the start that has these coordinates at this time."""
    return _LateStart.of(point, time) if time else tuple(point)


def time_of(start: Point) -> float:
    """Return the time of a start, which is usually 0."""
    return start.time if isinstance(start, _LateStart) else 0.0
