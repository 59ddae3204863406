"""Codes for one cell of the table, from the searches over parents."""

from collections.abc import Callable, Iterator
from functools import partial
from math import exp

from triortho._core.code import Code
from triortho._core.recipe import pack_row
from triortho.search.algebraic import point_sets
from triortho.search.algebraic.check_sets import symmetric_check_sets
from triortho.search.algebraic.climbs import Climb
from triortho.search.algebraic.outputs import OutputSearch
from triortho.search.algebraic.packing import within_reach
from triortho.search.algebraic.parents import Parent
from triortho.search.algebraic.plans import expected_length, plan, usable_parents
from triortho.search.algebraic.punctures import PunctureSearch
from triortho.search.algebraic.rework import improved, rework, reworked
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.four_blocks import four_blocks
from triortho.search.constructions.operations import with_outputs
from triortho.search.goal import Cell
from triortho.search.turn import Turn

_Move = Callable[[], Iterator[Candidate]]

_LEAST_SECONDS = 0.1
_WORTH_POLISHING = 1.03  # times the cell's best n
# A slice of work for a code of 200 columns at d = 4. It grows with both.
_SLICE_SECONDS = 0.015
_MAX_SLICE_SECONDS = 2.0
_CLIMB_SLICES = 4
# A parent that should beat the best code gets this many slices before it counts as any other.
_SURE_SLICES = 60
_REWORKS_PER_ROUND = 3
_ORBIT_SHARE = 0.4  # of the moves on a parent whose plain walk has stalled
_SPREAD = 0.3  # a parent that needs this part of its slack is drawn e times less often
_MAX_COLUMNS = 20_000
_CHECK_SET_OUTPUTS = range(5, 17)
_CHECK_SET_LENGTHS = range(47, 100)
_FOUR_BLOCK_OUTPUTS = range(12, point_sets.MAX_OUTPUTS + 1)
_FOUR_BLOCK_PATIENCE = 400


def propose(turn: Turn) -> Candidate | None:
    """Offer the pool what the parents give. Returns one worth polishing, of k outputs or more."""
    return _Rounds(turn).run() if turn.goal.d > 2 else None


class _Rounds:
    """Gives each move that might pay a slice of work, round after round.

    A move that gains goes on past its slice, and past the end of the turn.
    """

    def __init__(self, turn: Turn) -> None:
        self._turn = turn
        self._k, self._d, self._rng = turn.goal.k, turn.goal.d, turn.rng
        self._to_beat = turn.pool.least_n(turn.goal.cell) * _WORTH_POLISHING
        self._end = turn.budget.used + max(turn.seconds, _LEAST_SECONDS)

    @property
    def _slice(self) -> float:
        size = min(self._to_beat, 2 * self._k * self._d + 100) / 200
        return min(_SLICE_SECONDS * size * 2.5 ** max(self._d - 4, 0), _MAX_SLICE_SECONDS)

    def run(self) -> Candidate | None:
        best, tried = None, True
        while tried:
            tried = False
            for move in self._moves():
                if self._turn.budget.spent() or self._turn.budget.used > self._end:
                    return best
                tried = True
                for candidate in move():
                    self._turn.pool.offer(candidate)
                    if candidate.k >= self._k and candidate.n < self._to_beat:
                        best, self._to_beat = candidate, candidate.n
        return best

    def _moves(self) -> Iterator[_Move]:
        """Each is judged when its turn comes, against the best code by then."""
        k, d = self._k, self._d
        moves: list[_Move] = []
        if d == 3 and k in _FOUR_BLOCK_OUTPUTS and point_sets.least_length(k) < self._to_beat:
            yield self._from_four_blocks
        for parent in plan(k, d):
            if expected_length(parent, k, d) < self._to_beat and self._is_due(parent):
                yield partial(self._from_parent, parent)
        if parent_drawn := self._draw_parent():
            moves.append(partial(self._from_parent, parent_drawn))
        if d == 3 and k in _CHECK_SET_OUTPUTS and self._to_beat > _CHECK_SET_LENGTHS[0]:
            moves.append(self._from_check_sets)
        if k > 1 and within_reach(int(min(self._to_beat, _MAX_COLUMNS)), d):
            moves += [partial(rework, self._turn, self._slice)] * _REWORKS_PER_ROUND
        # A turn may be too short for a whole round.
        self._rng.shuffle(moves)
        yield from moves

    def _is_due(self, parent: Parent) -> bool:
        """Whether the parent has yet to give the pool what it is listed with."""
        size = min(parent.most_outputs(self._d), self._k)
        is_news = parent.length(size) < self._turn.pool.least_n(Cell.t(size, self._d))
        return is_news and Climb.of(parent, self._turn).seconds < _SURE_SLICES * self._slice

    def _draw_parent(self) -> Parent | None:
        parents, weights = [], []
        for parent in usable_parents(self._d):
            excess = expected_length(parent, self._k, self._d) / self._to_beat - 1
            # Contractions take much from a short code, and little from a long one.
            slack = parent.slack or 1 + min(0.15, 25 / parent.n)
            if excess < slack - 1:
                parents.append(parent)
                weights.append(exp(-max(excess, 1 - _WORTH_POLISHING) / _SPREAD / (slack - 1)))
        return self._rng.choices(parents, weights)[0] if parents else None

    def _from_parent(self, parent: Parent) -> Iterator[Candidate]:
        """Fewer outputs leave room for contractions, and more save a column each: try both."""
        turn, most = self._turn, parent.most_outputs(self._d)
        if not within_reach(parent.n, self._d, turn.max_bytes):
            return
        if parent.outputs:
            yield from self._from_outputs(parent)
            return
        climb = Climb.of(parent, turn)
        budget = turn.budget.part(_CLIMB_SLICES * self._slice)
        if parent.grid and climb.seconds > 0 and self._rng.random() < _ORBIT_SHARE:
            base, search = climb.in_orbits(self._k, self._rng, budget)
            yield from improved(base, search, turn, self._slice / 2)
            return
        if self._is_due(parent):
            wanted, budget = min(most, self._k), turn.budget.part(3 * budget.seconds)
        else:
            wanted = self._rng.choice((self._k, max(most, climb.k + 1)))
        if climb.k < wanted:
            climb.advance(wanted, self._rng, budget)
        if climb.k and parent.length(climb.k) < turn.pool.least_n(Cell.t(climb.k, self._d)):
            yield climb.at(climb.k, self._rng).candidate(parent.candidate, turn.budget)
        if climb.k and not self._is_due(parent):
            search = climb.at(min(climb.k, self._k), self._rng)
            yield from improved(parent.candidate, search, turn, self._slice)

    def _from_outputs(self, parent: Parent) -> Iterator[Candidate]:
        most = parent.most_outputs(self._d)
        slices = _SURE_SLICES if self._is_due(parent) else _CLIMB_SLICES
        budget = self._turn.budget.part(slices * max(self._slice, _SLICE_SECONDS))
        size = most + (self._k == most + 1 and slices < _SURE_SLICES)
        code = parent.output_search(self._d, self._rng, budget).reach(size, budget)
        Climb.of(parent, self._turn).seconds += 0 if code else budget.used / 4
        if code:
            found = _with_found_outputs(parent.candidate, code, self._d)
            yield found
            yield from reworked(found, self._turn, self._slice)

    def _from_four_blocks(self) -> Iterator[Candidate]:
        for _ in range(_CLIMB_SLICES):
            if drawn := point_sets.draw_points(self._k, self._rng, self._turn.budget):
                points = [*drawn[0], *drawn[1]]
                if not within_reach(4 * len(points), 3, self._turn.max_bytes):
                    return
                words = f"a four-block parent on {len(points)} points"
                parent = made(four_blocks, (), 0, words, points=points)
                among = [j for j in range(parent.n) if j % len(points) < len(drawn[0])]
                search = PunctureSearch(parent.code, 3, self._rng, among=among)
                search.climb(self._turn.budget, _FOUR_BLOCK_PATIENCE, len(drawn[0]))
                yield from improved(parent, search, self._turn, self._slice / 2)

    def _from_check_sets(self) -> Iterator[Candidate]:
        allowance = self._turn.budget.part(4 * _CLIMB_SLICES * self._slice)
        while not allowance.spent():
            most = int(min(self._to_beat - 1, _CHECK_SET_LENGTHS[-1]))
            for evens, symmetry in symmetric_check_sets(max(most - 12, 0), most, self._rng):
                if allowance.spent():
                    return
                search = OutputSearch(evens, 3, self._rng, allowance, symmetry=symmetry)
                if code := search.reach(self._k, allowance, max_steps=3):
                    checks = Candidate.given(evens, 0, "even rows from a symmetric cubic")
                    yield _with_found_outputs(checks, code, 3)


def _with_found_outputs(checks: Candidate, code: Code, d: int) -> Candidate:
    rows = [pack_row(row) for row in code.output_rows]
    return made(with_outputs, [checks], d, "outputs found by search", rows=rows)
