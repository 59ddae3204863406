"""The search over the punctures and contractions of one parent, on top of the C++ core."""

from collections.abc import Sequence
from math import inf
from random import Random
from typing import Any

from triortho._core.code import Code
from triortho._core.recipe import pack_row
from triortho.search.algebraic.packing import UNLIMITED, checks_for, probes_per_proof, walk_on
from triortho.search.budget import Budget
from triortho.search.candidate import Candidate, made
from triortho.search.constructions.operations import contract_in_turn, puncture, with_checks

_LEAST_LEAP = 2
_SECONDS_PER_PROBE = 4e-9
_SECONDS_PER_ENTRY = 4e-8  # of the matrix, to contract it once in Python


class PunctureSearch:
    """A walk over the sets of columns whose puncturing leaves a parent with distance d or more.

    The walk may also contract its parent, which renumbers the columns. A parent that has outputs
    keeps them, and must have distance d itself.

    Args:
        start: The punctures to begin with. They are trusted to leave distance d.
        among: Until the first contraction, only these columns are punctured.
    """

    def __init__(
        self,
        parent: Code,
        d: int,
        rng: Random,
        *,
        start: Sequence[int] = (),
        among: Sequence[int] | None = None,
    ) -> None:
        self.d = d
        self._parent = parent
        self._walk = walk_on(parent, d, rng)
        self._walk.start_from(start)
        if among is not None:
            self._walk.confine(among)
        self._num_checks = len(parent.even_rows)
        self._moves: list[Any] = []
        self._new_checks: list[str] = []

    @property
    def punctures(self) -> list[int]:
        return sorted(self._walk.punctures())

    @property
    def k(self) -> int:
        """The outputs of the code as it stands."""
        return self._parent.k + len(self._walk.punctures())

    @property
    def n(self) -> int:
        return self._walk.size() - len(self._walk.punctures())

    @property
    def seconds_per_success(self) -> float:
        """About the work to show that a puncture or a contraction keeps the distance."""
        return _SECONDS_PER_PROBE * probes_per_proof(self.n, self.d)

    def allows(self, column: int) -> bool:
        """Whether puncturing this column next would keep the distance."""
        return self._walk.allows(column, inf, lambda _: False)

    def choose(self, k: int, budget: Budget, *, max_steps: int = UNLIMITED) -> list[int] | None:
        """Walk on to a set of k punctures and return it, or None at a limit."""
        if k > 1 and not self._walk.punctures():
            self._leap_on(k - 1, budget)
        columns = self._walk.reach(k, max_steps, budget.seconds, budget.spend)
        return columns and sorted(columns)

    def reach(
        self, k: int, budget: Budget, *, max_steps: int = UNLIMITED
    ) -> tuple[Code, list[int]] | None:
        """As `choose`, with the punctured code beside the set."""
        columns = self.choose(k, budget, max_steps=max_steps)
        if columns is None:
            return None
        parent = with_checks(contract_in_turn(self._parent, self._moves), self._new_checks)
        return puncture(parent, columns), columns

    def move_to(self, punctures: Sequence[int]) -> None:
        """Go back to an earlier set, or to a part of it."""
        self._walk.start_from(punctures)

    def climb(self, budget: Budget, patience: int = UNLIMITED, most: int = UNLIMITED) -> None:
        """Add punctures, up to `most`, until `patience` steps bring none. Ends at the best set."""
        self._leap_on(most, budget)
        best = self.punctures
        while len(best) < most and (more := self.choose(len(best) + 1, budget, max_steps=patience)):
            best = more
        self.move_to(best)

    def climb_in_orbits(
        self, orbits: Sequence[Sequence[int]], budget: Budget, max_tries: int = UNLIMITED
    ) -> None:
        """Start afresh, and end at the largest union of orbits found."""
        self._walk.reach_in_orbits(orbits, max_tries, budget.seconds, budget.spend)

    def wander(self, budget: Budget, steps: int) -> bool:
        """Walk on to another set that is no smaller, if it can. True if it is larger."""
        held = self.punctures
        if self._walk.reach(len(held) + 1, steps, budget.seconds, budget.spend):
            return True
        if len(self.punctures) < len(held) and not self.choose(len(held), budget, max_steps=steps):
            self.move_to(held)
        return False

    def saturate(self, budget: Budget) -> int:
        """Add random checks while triorthogonality allows, and say how many. No fault is new."""
        rows = self._walk.saturate(budget.spend)
        self._new_checks += (pack_row(int.from_bytes(row, "little")) for row in rows)
        self._num_checks += len(rows)
        return len(rows)

    def contract(self, budget: Budget, *, focus: int = 0) -> bool:
        """Trade a check for two columns or more, if the distance allows. Adds checks if it must.

        With a `focus`, that many leading columns are paired off first. Where they are the core of
        a doubled code in a direct sum, the core then collapses, and many columns cancel at once.
        """
        while not (pair := self._walk.contract(focus, budget.seconds, budget.spend)):
            if budget.spend(0) or not self.saturate(budget):
                return False
        self._moves.append([self._new_checks, *pair])
        self._new_checks = []
        self._num_checks -= 1
        return True

    def leap(self, most: int, budget: Budget) -> None:
        """Puncture columns up to `most` at once, and restore those that let a fault through."""
        self._walk.leap(most, budget.seconds, budget.spend)

    def _leap_on(self, most: int, budget: Budget) -> None:
        """Take many punctures at a time, for as long as that gains more than a step would."""
        most = min(most, self._num_checks - checks_for(self.n, self.d))
        while (held := len(self._walk.punctures())) + _LEAST_LEAP <= most:
            self.leap(most, budget)
            if len(self._walk.punctures()) < held + _LEAST_LEAP:
                break

    def candidate(self, parent: Candidate, budget: Budget) -> Candidate:
        """The code as it stands, made from the candidate whose matrix the walk began with."""
        moves = [*self._moves]
        budget.spend(_SECONDS_PER_ENTRY * parent.n * parent.code.num_rows * (len(moves) + 1))
        if moves:
            words, gate = f"contract {len(moves)}x", parent.gate
            parent = made(contract_in_turn, [parent], parent.d, words, gate=gate, moves=moves)
        if self._new_checks:
            rows = [*self._new_checks]
            parent = made(with_checks, [parent], parent.d, "", gate=parent.gate, rows=rows)
        if columns := self.punctures:
            return made(puncture, [parent], self.d, "puncture", columns=columns)
        return parent
