"""Punctures of a Reed-Muller parent, guessed from its lightest words alone.

Those of RM(r,m) are the flats of dimension r + 1, so distance d needs d columns left in each. That
test is thousands of times quicker than the exact one, and so can try thousands of symmetries. The
exact walk then restores the few punctures that a heavier word forbids.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random

from triortho._core.code import Code
from triortho._core.gf2 import rank
from triortho._native import algebraic as kernels
from triortho.search.algebraic.packing import UNLIMITED, WORD_BITS
from triortho.search.algebraic.punctures import PunctureSearch
from triortho.search.algebraic.symmetries import Orbits, draw_affine_orbits
from triortho.search.budget import Budget

_SECONDS_TO_DRAW = 0.001
# The work on a new group, and on one that has done well.
_FIRST_SECONDS, _LATER_SECONDS = 0.01, 0.1
_PASSES_PER_ORBIT = 30
_REUSE_SHARE, _POLISH_SHARE = 0.08, 0.02
_MAX_GOOD_GROUPS = 30
_NEAR = 0.93


class FlatSearch:
    """It remembers which symmetries have done well, and what each kind has offered."""

    def __init__(self, parent: Code, degree: int, d: int) -> None:
        self._parent, self._d = parent, d
        self._bits, self._dimension = parent.n.bit_length() - 1, degree + 1
        self._good: list[Orbits] = []
        self._offered = Counter[object]()

    def improve(self, best: list[int], most: int, rng: Random, budget: Budget) -> list[int]:
        """`best`, or more punctures that leave the distance: up to `most`."""
        while len(best) < most and not budget.spent():
            if rng.random() < _POLISH_SHARE:
                guess = self._fill(best, UNLIMITED, most, rng, budget.part(_LATER_SECONDS))
            else:
                guess = self._guess(len(best) + 1, most, rng, budget)
            if self._rank(guess) > len(best):
                search = PunctureSearch(self._parent, self._d, rng, among=guess)
                search.leap(most, budget)
                best = max(best, search.punctures, key=len)
        return best

    def guesses(self, k: int, rng: Random, budget: Budget) -> Iterator[list[int]]:
        """Sets of k punctures that no flat forbids, for where the exact walk is too slow."""
        while not budget.spent():
            guess = sorted(self._guess(k, k, rng, budget)[:k])
            if self._rank(guess) == k:
                yield guess

    def _rank(self, columns: Sequence[int]) -> int:
        return rank(self._parent.bit_columns[column] for column in columns)

    def _guess(self, least: int, most: int, rng: Random, budget: Budget) -> list[int]:
        """At least so many columns from one group, or none."""
        budget.spend(_SECONDS_TO_DRAW)
        is_new = not self._good or rng.random() > _REUSE_SHARE
        orbits = draw_affine_orbits(self._bits, rng) if is_new else rng.choice(self._good)
        part = budget.part(_FIRST_SECONDS if is_new else _LATER_SECONDS)
        guess = self._spread(orbits, 0, _PASSES_PER_ORBIT * len(orbits), most, rng, part)
        if len(guess) < _NEAR * least:
            return []
        if is_new:
            self._good = [*self._good, orbits][-_MAX_GOOD_GROUPS:]
        # A large group has few good sets, and finds the same ones again and again.
        kind = (len(orbits), max(map(len, orbits)), len(guess))
        guess = self._fill(guess, 1, most, rng, budget)
        if len(guess) < least or rng.random() * (1 + self._offered[kind]) ** 2 > 1:
            return []
        self._offered[kind] += 1
        return guess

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
