"""Codes for one cell of the table, from the constructions and the searches over parents."""

import math
from collections.abc import Callable, Iterator
from itertools import count
from random import Random

from triortho._code import Code
from triortho._runtime import check_count, check_seconds
from triortho.search.budget import Budget
from triortho.search.constructions import direct_sum, drop_outputs, shorten
from triortho.search.contraction import contractions
from triortho.search.doubling import chain
from triortho.search.named import MAX_FAMILY_K, bh_family
from triortho.search.outputs import OutputSearch
from triortho.search.packing import within_reach
from triortho.search.parents import PARENTS, Parent
from triortho.search.puncture import PunctureSearch
from triortho.search.self_dual import MAX_BLOCK_DISTANCE

Proposal = tuple[Code, str]

# A parent this much longer than the best code is still tried, since contractions shorten it.
_LENGTH_SLACK = 1.12
_FIRST_SLICE_SECONDS = 0.25
_SLICE_GROWTH = 1.5


def propose(
    k: int,
    d: int,
    *,
    time_limit: float,
    seed: int,
    shorter_than: float | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Iterator[Proposal]:
    """Yield ever shorter codes with at least k outputs and distance at least d, and their methods.

    The codes are not verified. The search runs on one core, and ends at the time limit or as soon
    as no parent could give a shorter code.
    """
    k, d = check_count("k", k, 1), check_count("d", d, 1)
    budget = Budget(check_seconds(time_limit), should_stop)
    hunt = _Hunt(k, max(d, 2), math.inf if shorter_than is None else shorter_than, Random(seed))
    for code, method in hunt.run(budget):
        if code.n < hunt.to_beat:
            hunt.to_beat = code.n
            yield code, method


class _Hunt:
    """Gives each promising parent a slice of time, in rounds of growing slices."""

    def __init__(self, k: int, d: int, to_beat: float, rng: Random) -> None:
        self.to_beat = to_beat
        self._k = k
        self._d = d
        self._rng = rng
        self._searches: dict[str, PunctureSearch | OutputSearch] = {}

    def run(self, budget: Budget) -> Iterator[Proposal]:
        yield from self._constructed()
        for round_number in count():
            seconds = _FIRST_SLICE_SECONDS * _SLICE_GROWTH ** min(round_number, 12)
            tried = False
            for parent in sorted(PARENTS, key=self._priority):
                if budget.spent():
                    return
                if self._is_promising(parent):
                    tried = True
                    yield from self._from_parent(parent, budget, seconds)
            if not tried:
                return

    def _constructed(self) -> Iterator[Proposal]:
        k, d = self._k, self._d
        if d == 2 and k <= MAX_FAMILY_K:
            yield bh_family(k + k % 2), f"the Bravyi-Haah code G({k + k % 2})"
        elif 2 < d <= MAX_BLOCK_DISTANCE and k * 2 * d * d < self.to_beat:
            code, method = chain(d), f"the 15-qubit code doubled up to distance {d | 1}"
            if d % 2 == 0:
                code, method = shorten(code, 0), f"{method} and shortened"
            if k > 1:
                code, method = direct_sum(*[code] * k), f"{k} copies of {method}"
            yield code, method

    def _priority(self, parent: Parent) -> tuple[bool, int]:
        most = parent.most_outputs(self._d)
        return most < self._k, parent.length(max(most, self._k))

    def _is_promising(self, parent: Parent) -> bool:
        most = parent.most_outputs(self._d)
        length = parent.length(max(most, self._k))
        if not most or not within_reach(parent.length(0), self._d):
            return False
        if most >= self._k:
            return length < self.to_beat * _LENGTH_SLACK
        return length < self.to_beat and self._k <= most + 1 + most // 16

    def _from_parent(self, parent: Parent, budget: Budget, seconds: float) -> Iterator[Proposal]:
        """Fewer outputs leave room for contractions, and more save a column each: try both."""
        most = parent.most_outputs(self._d)
        size = self._k
        if most > size and (parent.length(most) < self.to_beat or self._rng.random() < 0.3):
            size = most
        expected = size <= most and parent.length(size) < self.to_beat
        found = self._outputs(parent, size, budget.part(seconds * (8 if expected else 1)))
        if found is None:
            return
        yield found
        code, method = found
        code = drop_outputs(code, self._rng.sample(range(code.k), self._k))
        if size > self._k:
            method += f", {self._k} outputs kept"
        for times, shorter in enumerate(
            contractions(code, self._d, self._rng, budget.part(2 * seconds)), 1
        ):
            yield shorter, f"{method}, contracted {times}x"

    def _outputs(self, parent: Parent, size: int, budget: Budget) -> Proposal | None:
        search = self._searches.get(str(parent))
        if search is None and parent.outputs:
            search = OutputSearch(
                parent.code,
                self._d,
                self._rng,
                budget,
                rows=parent.output_space,
                symmetry=parent.permutation,
            )
        elif search is None:
            search = PunctureSearch(parent.code, self._d, self._rng)
        if not budget.spent():
            self._searches[str(parent)] = search
        if isinstance(search, OutputSearch):
            code = search.reach(size, budget)
            return code and (code, f"{parent}, {size} outputs searched among {parent.outputs}")
        found = search.reach(size, budget)
        return found and (found[0], f"{parent}, punctured at {','.join(map(str, found[1]))}")
