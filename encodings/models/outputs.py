"""Given the even rows, find the output rows."""

from collections.abc import Sequence, Set
from itertools import combinations, pairwise

from triortho._code import Code
from triortho.encodings.gf2 import Equations, Span, bits, overlap_mask, row_sets, zero_sums
from triortho.encodings.models.base import Model
from triortho.encodings.problem import Problem


def output_equations(points: Sequence[int], d: int, weight: int) -> list[tuple[int, int]]:
    """All that is linear in one output row of this weight parity, given the even parts."""
    equations = Equations()
    equations.add((1 << len(points)) - 1, weight)
    for row_set in row_sets(max(points).bit_length(), 2):
        equations.add(overlap_mask(points, row_set), 0)
    # Adding even rows to an output clears it on the first basis of columns.
    span = Span()
    for column, point in enumerate(points):
        if span.add(point):
            equations.add(1 << column, 0)
    # An undetected set of fewer than d columns must leave the output alone.
    for size in range(1, min(d, len(span) + 2)):
        if not equations.solvable:
            break
        for columns in zero_sums(list(points), size):
            equations.add(sum(1 << column for column in columns), 0)
    return equations.reduced()


class OutputModel(Model):
    """One variable for each entry of the first `num_outputs` output rows.

    With fewer than k outputs this is a relaxation. The symmetry constraints all hold for the one
    form of a matrix whose output rows, read one after another, are the least word.
    """

    def __init__(self, problem: Problem, points: Sequence[int], num_outputs: int) -> None:
        super().__init__()
        self._problem = problem
        self._points = points
        self._entries = [self.system.new_vars(len(points)) for _ in range(num_outputs)]
        weights = [problem.wanted_parity(1 << output) for output in range(num_outputs)]
        linear = {weight: output_equations(points, problem.d, weight) for weight in set(weights)}
        for row, weight in zip(self._entries, weights, strict=True):
            for mask, parity in linear[weight]:
                self.system.add_parity((row[column] for column in bits(mask)), parity)
        if all((0, 1) not in equations for equations in linear.values()):
            self._add_products()
            self._add_order()

    def _add_products(self) -> None:
        system, wanted = self.system, self._problem.wanted_parity
        rank = max(self._points).bit_length()
        even_rows = [overlap_mask(self._points, 1 << row) for row in range(rank)]
        for a, b in combinations(range(len(self._entries)), 2):
            pair = list(map(system.both, self._entries[a], self._entries[b]))
            system.add_parity(pair, wanted(1 << a | 1 << b))
            for even_row in even_rows:
                system.add_parity((pair[column] for column in bits(even_row)), 0)
            for c in range(b + 1, len(self._entries)):
                triple = list(map(system.both, pair, self._entries[c]))
                system.add_parity(triple, wanted(1 << a | 1 << b | 1 << c))

    def _add_order(self) -> None:
        # Sorting the outputs is sound because they all carry the same gate.
        for upper, lower in pairwise(self._entries):
            self.system.add_order(upper, lower)
        columns = list(zip(*self._entries, strict=True))
        for j in range(1, len(self._points)):
            if self._points[j - 1] == self._points[j]:
                self.system.add_order(columns[j - 1], columns[j])

    def decode(self, true: Set[int]) -> Code | None:
        k = self._problem.k
        if len(self._entries) < k:
            return None
        return self._problem.to_code(
            point << k | sum((row[j] in true) << a for a, row in enumerate(self._entries))
            for j, point in enumerate(self._points)
        )
