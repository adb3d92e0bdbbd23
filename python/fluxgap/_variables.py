"""The keys that an optimisation varies, each as a share from 0 to 1 of its range."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ._errors import InputError
from ._values import plain

# Of a range's width. A design then reads the same from a table or a file as it was solved.
DIGITS = 5


@dataclass(frozen=True)
class Interval:
    """Any number between two bounds."""

    low: float
    high: float

    def at(self, share: float) -> object:
        decimals = DIGITS - 1 - math.floor(math.log10(self.high - self.low))
        return min(max(round(self.low + share * (self.high - self.low), decimals), self.low), self.high)


@dataclass(frozen=True)
class Choice:
    """One of some values."""

    values: Sequence[object]

    def at(self, share: float) -> object:
        return self.values[min(int(share * len(self.values)), len(self.values) - 1)]


def variable(key: str, bounds: object) -> Interval | Choice:
    """Read a key's bounds: two numbers, a `range`, a set of values, or a list of names."""
    if isinstance(bounds, range) and bounds:
        return Choice(bounds)
    if isinstance(bounds, set | frozenset) and bounds:
        # A set's own order differs from run to run.
        return Choice(sorted(bounds, key=lambda value: (isinstance(value, str), value)))
    match plain(bounds):
        case [int() | float() as low, int() | float() as high] if low < high and math.isfinite(high - low):
            return Interval(low, high)
        case [str(), *_] as names:
            return Choice(names)
    cure = "give (low, high), a range of whole numbers, or a set of values"
    raise InputError(f"option `bounds`: {bounds!r} cannot bound `{key}`\n  help: {cure}")
