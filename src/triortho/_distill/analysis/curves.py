"""Success and output error as functions of the input error, with rigorous bounds."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal, localcontext
from typing import NamedTuple

from triortho._distill.analysis.fault_counts import Counts, FaultCounts
from triortho._distill.analysis.polynomials import ARITHMETIC

_HALF, _ONE = Decimal("0.5"), Decimal(1)

# Some faults, and the largest share of the accepted ones that they can have.
_Capped = tuple[Counts, Decimal]


class Interval(NamedTuple):
    """Where a value is proved to lie. Decimals, because errors can be too small for a float."""

    lower: Decimal
    upper: Decimal

    @property
    def exact(self) -> bool:
        return self.lower == self.upper

    def floats(self) -> tuple[float, float]:
        """The nearest float to an exact value; other bounds are rounded outward."""
        lower, upper = float(self.lower), float(self.upper)
        if self.exact:
            return lower, upper
        return (
            lower if lower <= self.lower else math.nextafter(lower, 0),
            upper if upper >= self.upper else math.nextafter(upper, math.inf),
        )

    def text(self, digits: int = 6) -> str:
        if self.exact:
            return number_text(self.lower, digits)
        lower = number_text(self.lower, digits, ROUND_FLOOR)
        return f"between {lower} and {number_text(self.upper, digits, ROUND_CEILING)} (bounds)"


def number_text(value: Decimal | float, digits: int, rounding: str | None = None) -> str:
    """`value` to so many digits; a bound must be rounded away from the truth."""
    context = Context(digits, rounding, ARITHMETIC.Emin, ARITHMETIC.Emax)
    rounded = context.create_decimal(value).normalize(context)
    return format(rounded, "f" if -4 <= rounded.adjusted() < 12 else "e")


class Curves:
    """One round of distillation at any input error, from counts of all n + 1 weights."""

    def __init__(self, counts: FaultCounts) -> None:
        self._counts = counts
        self._caps = [_HALF if len(state) == 1 else _ONE for state in counts.states]
        self._distinct_states = list(dict.fromkeys(zip(counts.spoiling, self._caps, strict=True)))

    def success(self, p: float) -> Interval:
        with localcontext(ARITHMETIC):
            clean, t = (1 - _decimal(p)) ** self._counts.n, _odds(p)
            return Interval(*(min(clean * x.at(t), _ONE) for x in self._counts.accepted.sums))

    def output_errors(self, p: float) -> list[Interval]:
        return self._shares([(output, _HALF) for output in self._counts.flipping], p)

    def state_errors(self, p: float) -> list[Interval]:
        return self._shares(list(zip(self._counts.spoiling, self._caps, strict=True)), p)

    def worst_error(self, p: float) -> Interval:
        return Interval(*(max(self._side(self._distinct_states, p, side)) for side in (0, 1)))

    def share(self, faults: Counts, p: float) -> Interval:
        """The probability of `faults`, given that the checks pass."""
        return self._shares([(faults, _ONE)], p)[0]

    def threshold(self) -> Interval:
        """The least p > 0 at which the worst state is no better than the input."""
        if any(state.lower[1] for state, _ in self._distinct_states):
            return Interval(Decimal(0), Decimal(0))
        if self._counts.accepted.exact and all(state.exact for state, _ in self._distinct_states):
            crossing = _decimal(self._first_crossing(precision=1e-14))
            return Interval(crossing, crossing)
        is_unchecked = any(state.upper[1] for state, _ in self._distinct_states)
        safe = unsafe = self._first_crossing(precision=1e-3)
        while unsafe < 0.5 and max(self._side(self._distinct_states, unsafe, 0)) < _decimal(unsafe):
            unsafe *= 1.25
        return Interval(_decimal(0 if is_unchecked else safe), _decimal(min(unsafe, 0.5)))

    def _first_crossing(self, precision: float) -> float:
        # With d >= 2 it takes two faults to do harm, so the error is below p up to here.
        safe = 1 / (self._counts.n + 1) ** 2
        # The true error rises with p. So if it is below `safe` at p, it is below the diagonal all
        # the way from `safe` to p: steps that pass this test can skip no crossing.
        step = 16.0
        while step > 1 + precision:
            errors = self._side(self._distinct_states, min(safe * step, 0.5), 1)
            if all(error < _decimal(safe) for error in errors):
                safe *= step
            else:
                step = math.sqrt(step)
        return safe

    def _shares(self, parts: Sequence[_Capped], p: float) -> list[Interval]:
        distinct = list(dict.fromkeys(parts))
        spans = map(Interval, self._side(distinct, p, 0), self._side(distinct, p, 1))
        by_part = dict(zip(distinct, spans, strict=True))
        return [by_part[part] for part in parts]

    def _side(self, parts: Sequence[_Capped], p: float, side: int) -> Iterator[Decimal]:
        """Each part's share of the accepted faults, from below (side 0) or from above (1)."""
        t = _odds(p)
        accepted = self._counts.accepted.sums[1 - side].at(t)
        for counts, most in parts:
            yield min(ARITHMETIC.divide(counts.sums[side].at(t), accepted), most)


def _odds(p: float) -> Decimal:
    return ARITHMETIC.divide(_decimal(p), ARITHMETIC.subtract(1, _decimal(p)))


def _decimal(p: float) -> Decimal:
    # The digits that the user typed, not the nearest binary fraction.
    return Decimal(repr(p))
