"""The most punctures that one worker has found in a parent, and the search for more."""

from collections.abc import Sequence
from random import Random

from triortho._core.errors import InputError
from triortho.search.algebraic.flats import FlatSearch
from triortho.search.algebraic.parents import Parent, reed_muller_degree
from triortho.search.algebraic.punctures import PunctureSearch
from triortho.search.algebraic.symmetries import Orbits, draw_orbits
from triortho.search.budget import Budget
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.operations import contract_in_turn
from triortho.search.turn import Turn

_RESTART_SHARE = 0.15
_FLATS_SHARE = 0.8  # of the moves on a Reed-Muller parent
_GROUPS_PER_TRY = 6
_REUSE_SHARE = 0.5  # of the tries take a group that has done well
_FIRST_MOVE_SECONDS, _MOVE_GROWTH, _LONGEST_MOVE_SECONDS = 0.05, 1.5, 30.0
_NEAR = 0.95
_MAX_CONTRACTIONS = 20


class Climb:
    """It lasts from turn to turn, and serves every cell of its distance.

    Attributes:
        seconds: The work spent since the last gain.
    """

    def __init__(self, parent: Parent, d: int) -> None:
        self.parent = parent
        self.seconds = 0.0
        self._d = d
        self._best: list[int] = []
        self._good_groups: dict[int, Orbits] = {}  # by their order
        degree = reed_muller_degree(parent.name)
        self._flats = None if degree is None else FlatSearch(parent.code, degree, d)

    @staticmethod
    def of(parent: Parent, turn: Turn) -> "Climb":
        if (key := (parent, turn.goal.d)) not in turn.own:
            turn.own[key] = Climb(*key)
        climb: Climb = turn.own[key]
        return climb

    @property
    def k(self) -> int:
        return len(self._best)

    def at(self, k: int, rng: Random) -> PunctureSearch:
        """A walk that stands at k of the best punctures."""
        return PunctureSearch(self.parent.code, self._d, rng, start=rng.sample(self._best, k))

    def advance(self, most: int, rng: Random, budget: Budget) -> None:
        """Walk on towards more punctures, up to `most`."""
        if self._flats and (not self._best or rng.random() < _FLATS_SHARE):
            found = self._flats.improve(self._best, most, rng, budget)
        else:
            restarts = self.seconds > budget.seconds and rng.random() < _RESTART_SHARE
            search = self.at(0 if restarts else self.k, rng)
            search.climb(budget, most=most)
            found = search.punctures
        self.seconds += budget.used
        self._keep(found)

    def reach(self, k: int, rng: Random, budget: Budget) -> list[int] | None:
        """k punctures, from ever longer moves; None if the budget ends, or no column may go."""
        if self.at(0, rng).choose(1, budget) is None:
            return None
        seconds = _FIRST_MOVE_SECONDS
        while self.k < k and not budget.spent():
            self.advance(k, rng, budget.part(seconds))
            seconds = min(_MOVE_GROWTH * seconds, _LONGEST_MOVE_SECONDS)
        return sorted(self._best) if self.k == k else None

    def in_orbits(self, k: int, rng: Random, budget: Budget) -> tuple[Candidate, PunctureSearch]:
        """A parent on a grid, and a walk that stands at whole orbits of some symmetry.

        If k is a little below the best, whole orbits of pairs are contracted first.
        """
        orbits = self._draw_group(rng, budget.part(budget.seconds / 2))
        parent, orbits = _contracted_in_orbits(self.parent.candidate, orbits, self.k - k, rng)
        search = PunctureSearch(parent.code, self._d, rng)
        search.climb_in_orbits(orbits, budget)
        if parent is self.parent.candidate:
            self._keep(search.punctures)
        return parent, search

    def _draw_group(self, rng: Random, budget: Budget) -> Orbits:
        """Most groups have few orbits that fit, which a short try shows."""
        if self._good_groups and rng.random() < _REUSE_SHARE:
            return rng.choice(list(self._good_groups.values()))
        grid, seconds = self.parent.grid, budget.seconds / _GROUPS_PER_TRY
        assert grid
        best: tuple[float, Orbits] = (-1, [])
        for _ in range(_GROUPS_PER_TRY):
            orbits, search = draw_orbits(grid, rng), self.at(0, rng)
            search.climb_in_orbits(orbits, budget.part(seconds))
            self._keep(search.punctures)
            order = max(map(len, orbits))
            if order > 2 and search.k >= _NEAR * self.k:
                self._good_groups[order] = orbits
            best = max(best, (search.k + order / 2, orbits))
        return best[1]

    def _keep(self, punctures: list[int]) -> None:
        if len(punctures) > self.k:
            self.seconds = 0.0
        if len(punctures) >= self.k:
            self._best = punctures


def _contracted_in_orbits(
    parent: Candidate, orbits: Orbits, most: int, rng: Random
) -> tuple[Candidate, Orbits]:
    """The parent after at most so many contractions that keep the symmetry, and its orbits."""
    pairs: list[tuple[int, int]] = []
    waiting: dict[int, Sequence[int]] = {}
    for orbit in rng.sample(orbits, len(orbits)):
        if len(pairs) + len(orbit) <= most:
            if other := waiting.pop(len(orbit), None):
                pairs += zip(orbit, other, strict=True)
            else:
                waiting[len(orbit)] = orbit
    columns, moves = list(range(parent.n)), []
    for pair in pairs:
        moves.append([[], *map(columns.index, pair)])
        columns = [column for column in columns if column not in pair]
    if not moves or len(pairs) > _MAX_CONTRACTIONS:
        return parent, orbits
    try:
        shorter = made(contract_in_turn, [parent], 0, f"contract {len(moves)}x", moves=moves)
    except InputError:
        return parent, orbits
    if shorter.n != len(columns):  # other pairs have cancelled too, so the numbers are lost
        return parent, orbits
    numbers = {column: number for number, column in enumerate(columns)}
    return shorter, [[numbers[j] for j in orbit] for orbit in orbits if orbit[0] in numbers]
