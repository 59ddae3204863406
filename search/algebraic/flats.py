"""Punctures of a Reed-Muller parent, guessed from its lightest words alone.

Those of RM(r,m) are the flats of dimension r + 1, so distance d needs d columns left in each. That
test is thousands of times quicker than the exact one, and so can try thousands of symmetries. The
exact walk then restores the few punctures that a heavier word forbids.
"""

from collections import Counter
from collections.abc import Sequence
from random import Random

from triortho._core.code import Code
from triortho._core.gf2 import rank
from triortho._native import algebraic as kernels
from triortho.search.algebraic.packing import UNLIMITED, WORD_BITS
from triortho.search.algebraic.punctures import PunctureSearch
from triortho.search.algebraic.symmetries import Orbits, draw_affine_orbits
from triortho.search.budget import Budget

_SECONDS_TO_DRAW = 0.002
# The work on a new group, and on one that has done well.
_FIRST_SECONDS, _LATER_SECONDS = 0.01, 0.1
_PASSES_PER_ORBIT = 30
_REUSE_SHARE, _POLISH_SHARE = 0.08, 0.02
_MAX_GOOD_GROUPS = 30
_NEAR = 0.93


class FlatSearch:
    """It remembers which symmetries have done well, and which have only promised to."""

    def __init__(self, parent: Code, degree: int, d: int) -> None:
        self._parent, self._d = parent, d
        self._bits, self._dimension = parent.n.bit_length() - 1, degree + 1
        self._good: list[Orbits] = []
        self._failures = Counter[object]()

    def improve(self, best: list[int], most: int, rng: Random, budget: Budget) -> list[int]:
        """`best`, or more punctures that leave the distance: up to `most`."""
        while len(best) < most and not budget.spend(_SECONDS_TO_DRAW):
            draw = rng.random()
            if draw < _POLISH_SHARE:
                guess = self._fill(best, UNLIMITED, most, rng, budget.part(_LATER_SECONDS))
                best = self._kept(guess, best, most, rng, budget)
                continue
            if self._good and draw < _POLISH_SHARE + _REUSE_SHARE:
                orbits, seconds = rng.choice(self._good), _LATER_SECONDS
            else:
                orbits, seconds = draw_affine_orbits(self._bits, rng), _FIRST_SECONDS
            passes = _PASSES_PER_ORBIT * len(orbits)
            guess = self._spread(orbits, 0, passes, most, rng, budget.part(seconds))
            if len(guess) < _NEAR * len(best):
                continue
            # A large group has few good sets, and finds the same ones again and again.
            kind = (len(orbits), max(map(len, orbits)), len(guess))
            if seconds == _FIRST_SECONDS:
                self._good = [*self._good, orbits][-_MAX_GOOD_GROUPS:]
            guess = self._fill(guess, 1, most, rng, budget)
            if len(guess) > len(best) and rng.random() * (1 + self._failures[kind]) ** 2 < 1:
                kept = self._kept(guess, best, most, rng, budget)
                self._failures[kind] += len(kept) == len(best)
                best = kept
        return best

    def _kept(
        self, guess: list[int], best: list[int], most: int, rng: Random, budget: Budget
    ) -> list[int]:
        """What the exact test leaves of a guess, if that is more than `best`."""
        if rank(self._parent.bit_columns[column] for column in guess) <= len(best):
            return best
        search = PunctureSearch(self._parent, self._d, rng, among=guess)
        search.leap(most, budget)
        return max(best, search.punctures, key=len)

    def _fill(
        self, start: Sequence[int], passes: int, most: int, rng: Random, budget: Budget
    ) -> list[int]:
        """Go on from these columns, without a symmetry."""
        columns = [*start, *sorted(set(range(self._parent.n)).difference(start))]
        return self._spread([[j] for j in columns], len(start), passes, most, rng, budget)

    def _spread(
        self, orbits: Orbits, held: int, passes: int, most: int, rng: Random, budget: Budget
    ) -> list[int]:
        rule = self._bits, self._dimension, (1 << self._dimension) - self._d
        seed = rng.getrandbits(WORD_BITS)
        return kernels.spread_over_flats(
            *rule, orbits, held, most, passes, seed, budget.seconds, budget.spend
        )
