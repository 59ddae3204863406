"""The whole problem, split by length, by the rank of the even rows, and by their class."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import comb
from typing import Any

from triortho.encodings.canonical import linear_form
from triortho.encodings.classes import double_covers, even_part_sets
from triortho.encodings.models.base import Model
from triortho.encodings.models.outputs import OutputModel
from triortho.encodings.models.paper import paper_model
from triortho.encodings.parts.base import Case, Part
from triortho.encodings.parts.caps import LARGEST_DIMENSION, Caps
from triortho.encodings.problem import Problem

_FEW_CHECKS = 2


@dataclass
class FewChecks(Part):
    """Every matrix with at most two even rows, relaxed to one output and distance 2."""

    name = "rank 2 or less"

    def stages(self, case: Case, *, sparse: bool) -> Iterator[Model]:
        system = paper_model(Problem(1, 1 + _FEW_CHECKS, 2)).system
        yield Model(replace(system, cost={}))


class Level(Part):
    """The matrices of one length whose even rows have one rank. A case is their even parts."""

    one_length = True

    def __init__(self, problem: Problem, rank: int, n: int) -> None:
        self.problem = problem
        self.rank = rank
        self.least_n = n
        self.name = f"n={n}, rank {rank}"

    def cases(self) -> Iterable[Case]:
        classes = double_covers if self.problem.d == 2 else even_part_sets
        # A canonical form of lower rank lies in the low coordinates.
        return [c for c in classes(self.rank, self.least_n) if max(c).bit_length() == self.rank]

    def identify(self, case: Case) -> Case:
        if len(case) != self.least_n or not all(0 < point < 1 << self.rank for point in case):
            raise ValueError(f"these are not {self.least_n} points of rank {self.rank}")
        return linear_form(case)

    def stages(self, case: Case, *, sparse: bool) -> Iterator[Model]:
        for num_outputs in range(1, self.problem.k + 1):
            yield OutputModel(self.problem, sorted(case), num_outputs)


@dataclass(frozen=True)
class SplitPlan:
    """Covers one optimal matrix if there is any: among the shortest, one with the fewest rows."""

    problem: Problem

    def parts(self) -> Iterator[Part]:
        problem = self.problem
        yield FewChecks()
        covered = _FEW_CHECKS
        if self._uses_caps:
            covered = min(problem.num_even_rows, LARGEST_DIMENSION - 1)
            yield from map(Caps, range(4, covered + 2))
        ranks = range(covered + 1, problem.num_even_rows + 1)
        for n in range(1, self._most_columns(ranks[-1]) + 1 if ranks else 0):
            for rank in ranks:
                if n <= self._most_columns(rank) and self._can_be_irreducible(rank, n):
                    yield Level(problem, rank, n)

    @property
    def _uses_caps(self) -> bool:
        return self.problem.d >= 4 and self.problem.num_even_rows > _FEW_CHECKS

    def _most_columns(self, rank: int) -> int:
        return ((1 << rank) - 1) << (self.problem.k if self.problem.d == 2 else 0)

    def _can_be_irreducible(self, rank: int, n: int) -> bool:
        """If no even row can be projected away, every syndrome has two light explanations."""
        light_sets = sum(comb(n, size) for size in range(1, self.problem.d))
        return rank <= n and light_sets >= 2 * ((1 << rank) - 1)

    def reductions(self) -> tuple[str, ...]:
        names = ["distinct columns", "rank sweep", "fewer outputs"]
        if self._uses_caps:
            names += ["caps", "largest section"]
        covered = LARGEST_DIMENSION - 1 if self._uses_caps else _FEW_CHECKS
        if self.problem.num_even_rows > covered:
            names += ["projection", "Reed-Muller classes", "linear algebra", "least form"]
        return tuple(names)

    def restriction(self) -> None:
        return None

    def to_json(self) -> dict[str, Any]:
        return {"model": "split"}
