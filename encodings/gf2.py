"""Linear algebra over GF(2), with vectors as integers.

The pivots chosen here shape the formulas that stored proofs are checked against, so they may never
change. That is why the encoders do not use `triortho._gf2`.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations


def bits(vector: int) -> Iterator[int]:
    """The positions of the ones, lowest first."""
    while vector:
        lowest = vector & -vector
        yield lowest.bit_length() - 1
        vector ^= lowest


def all_sums(vectors: Iterable[int]) -> list[int]:
    """Entry i is the sum of the vectors that the bits of i pick."""
    sums = [0]
    for vector in vectors:
        sums += [total ^ vector for total in sums]
    return sums


class Span:
    """A subspace, kept as one basis vector for each leading bit."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._basis: dict[int, int] = {}
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self._basis)

    def __contains__(self, vector: int) -> bool:
        return not self._reduce(vector)

    def add(self, vector: int) -> bool:
        """Take in a vector, and say whether it was independent of those before."""
        rest = self._reduce(vector)
        if rest:
            self._basis[rest.bit_length()] = rest
        return bool(rest)

    def reduced_basis(self) -> list[int]:
        """The reduced echelon form, by rising leading bit."""
        rows: list[int] = []
        for _, row in sorted(self._basis.items()):
            for lower in rows:
                row = min(row, row ^ lower)
            rows.append(row)
        return rows

    def _reduce(self, vector: int) -> int:
        while vector.bit_length() in self._basis:
            vector ^= self._basis[vector.bit_length()]
        return vector


class Equations:
    """A system of parity equations. Bit j of a mask or a solution stands for unknown j."""

    def __init__(self) -> None:
        self._span = Span()

    def add(self, mask: int, parity: int) -> None:
        self._span.add(mask << 1 | parity)

    @property
    def solvable(self) -> bool:
        return 1 not in self._span

    def reduced(self) -> list[tuple[int, int]]:
        """An equivalent system of (mask, parity); just 0 = 1 if there is no solution."""
        if not self.solvable:
            return [(0, 1)]
        return [(row >> 1, row & 1) for row in self._span.reduced_basis()]

    def general_solution(self, num_unknowns: int) -> tuple[int, dict[int, int]]:
        """The solution whose free unknowns are zero, and what to add to it for each of them."""
        rows = {mask.bit_length() - 1: (mask, parity) for mask, parity in self.reduced()}
        steps = {
            free: 1 << free | sum((mask >> free & 1) << pivot for pivot, (mask, _) in rows.items())
            for free in range(num_unknowns)
            if free not in rows
        }
        return sum(parity << pivot for pivot, (_, parity) in rows.items()), steps

    def solutions(self, num_unknowns: int) -> Iterator[int]:
        if not self.solvable:
            return
        solution, by_unknown = self.general_solution(num_unknowns)
        steps = list(by_unknown.values())
        yield solution
        for count in range(1, 1 << len(steps)):  # A Gray code.
            solution ^= steps[next(bits(count))]
            yield solution


def row_sets(num_rows: int, degree: int = 3) -> Iterator[int]:
    """Every set of 1 to `degree` rows, as a bit mask."""
    for size in range(1, degree + 1):
        for rows in combinations(range(num_rows), size):
            yield sum(1 << row for row in rows)


def overlap_mask(points: Iterable[int], row_set: int) -> int:
    """Bit j says whether point j has a one in every row of the set."""
    return sum(1 << j for j, point in enumerate(points) if point & row_set == row_set)


def zero_sums(points: list[int], size: int) -> Iterator[tuple[int, ...]]:
    """Every rising tuple of `size` indices whose points sum to zero, by meeting in the middle."""
    heads: dict[int, list[tuple[int, ...]]] = {}
    for total, head in _subset_sums(points, size // 2):
        heads.setdefault(total, []).append(head)
    for total, tail in _subset_sums(points, size - size // 2):
        for head in heads.get(total, ()):
            if not head or head[-1] < tail[0]:
                yield head + tail


def _subset_sums(points: list[int], size: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    if size == 0:
        yield 0, ()
        return
    for total, chosen in _subset_sums(points, size - 1):
        for index in range(chosen[-1] + 1 if chosen else 0, len(points)):
            yield total ^ points[index], (*chosen, index)
