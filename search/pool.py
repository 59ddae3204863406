"""The best codes of a run, cell by cell. An improvement spreads to the cells around it."""

from __future__ import annotations

import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from triortho._code import Code
from triortho.search.archive import Goal
from triortho.search.constructions import direct_sum, drop_outputs, shorten

Cell = tuple[int, int]  # (k, d)

_SHELF_SIZE = 5
_MAX_HISTORY = 8


@dataclass(frozen=True)
class Candidate:
    """A code with the distance that its maker claims. Only the verifier can confirm that.

    Attributes:
        history: The steps that led to it, along its longest parent.
        parents: The codes given to the run that it descends from.
        A_d: Its count of lightest faults, where a run has counted them.
    """

    code: Code
    d: int
    history: tuple[str, ...]
    parents: tuple[Code, ...] = ()
    A_d: float = math.inf

    @property
    def n(self) -> int:
        return self.code.n

    @property
    def label(self) -> str:
        return f"[[{self.n},{self.code.k},{self.d}]]"

    def then(self, step: str, code: Code, d: int, *others: Candidate) -> Candidate:
        """What `step` made of this code, and perhaps of `others`."""
        history = (*self.history, f"{step} -> [[{code.n},{code.k},{d}]]")
        if len(history) > _MAX_HISTORY:
            history = (*history[:2], "...", *history[3 - _MAX_HISTORY :])
        parents = dict.fromkeys(p for source in (self, *others) for p in source.parents)
        return Candidate(code, d, history, tuple(parents))

    def plus(self, other: Candidate) -> Candidate:
        main, minor = (self, other) if self.n >= other.n else (other, self)
        summed = direct_sum(main.code, minor.code)
        return main.then(f"direct sum with {minor.label}", summed, min(self.d, other.d), minor)

    def keeping(self, outputs: Sequence[int]) -> Candidate:
        if len(outputs) == self.code.k:
            return self
        return self.then("drop outputs", drop_outputs(self.code, outputs), self.d)

    def shortened(self, column: int) -> Candidate:
        return self.then("shorten", shorten(self.code, column), self.d - 1)


class Pool:
    """For each cell, a shelf of its few best codes of different lengths, the best first."""

    def __init__(self, goals: Sequence[Goal], on_best: Callable[[Candidate], None]) -> None:
        self._goals = {(goal.k, goal.d): goal for goal in goals}
        self._on_best = on_best
        self._shelves: dict[Cell, list[Candidate]] = defaultdict(list)

    def shelf(self, k: int, d: int) -> Sequence[Candidate]:
        return self._shelves.get((k, d), ())

    def best_n(self, k: int, d: int) -> float:
        return min((candidate.n for candidate in self.shelf(k, d)), default=math.inf)

    def cells(self) -> list[Cell]:
        return list(self._shelves)

    def offer(self, candidate: Candidate) -> bool:
        """Shelve a code and all that follows from it. True if some goal's best improved."""
        improved = False
        waiting = deque([candidate])
        while waiting:
            current = waiting.popleft()
            if not self._shelve(current):
                continue
            if (current.code.k, current.d) in self._goals:
                improved = True
                self._on_best(current)
            waiting += self._consequences(current)
        return improved

    def _shelve(self, candidate: Candidate) -> bool:
        cell = (candidate.code.k, candidate.d)
        goal = self._goals.get(cell) or Goal(*cell)

        def rank(entry: Candidate) -> tuple[int, int, float]:
            rows = entry.code.num_rows
            tie = {None: 0, "rows": rows, "A_d": entry.A_d}[goal.prefer]
            return (max(rows - (goal.max_rows or rows), 0), entry.n, tie)

        shelf = self._shelves[cell]
        is_best = not shelf or rank(candidate) < rank(shelf[0])
        # A newcomer replaces its equal, so that later runs start from fresh ground.
        by_length: dict[int, Candidate] = {}
        for entry in sorted([candidate, *shelf], key=rank):
            by_length.setdefault(entry.n, entry)
        shelf[:] = list(by_length.values())[:_SHELF_SIZE]
        return is_best

    def _consequences(self, source: Candidate) -> Iterator[Candidate]:
        for k, d in self._goals:
            to_beat = self.best_n(k, d)
            if k <= source.code.k and d <= source.d and source.n - (source.d - d) < to_beat:
                derived = source.keeping(range(k))
                while derived.d > d:
                    derived = derived.shortened(_checked_column(derived.code))
                yield derived
            elif d == source.d and source.n + self.best_n(k - source.code.k, d) < to_beat:
                yield source.plus(self.shelf(k - source.code.k, d)[0])


def _checked_column(code: Code) -> int:
    return max(code.even_rows).bit_length() - 1
