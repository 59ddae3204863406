"""The row space of a triorthogonal matrix, and the basis that it determines.

The even rows span exactly the words orthogonal to the whole row space. Modulo those, a word is a
set of outputs and the product of two words is their intersection, so the outputs are the atoms.
Hence two triorthogonal bases of one space differ only in their basis of even rows, in the order of
the outputs, and in even rows added to outputs.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations
from operator import or_

from triortho._code import Code
from triortho._gf2 import Basis, independent, null_space, support


def combine(vectors: Sequence[int], choice: int) -> int:
    """The sum of the vectors that the bits of `choice` pick."""
    total = 0
    for index in support(choice):
        total ^= vectors[index]
    return total


def span_of(rows: Iterable[int]) -> list[int]:
    """Every sum of the rows."""
    words = [0]
    for row in rows:
        words += [word ^ row for word in words]
    return words


def union(rows: Iterable[int]) -> int:
    """The columns in which some row has a 1."""
    return reduce(or_, rows, 0)


def overlaps(vector: int, rows: Sequence[int]) -> int:
    """Bit i is the parity of the overlap with row i."""
    return sum(((vector & row).bit_count() & 1) << i for i, row in enumerate(rows))


def components(rows: Iterable[int]) -> list[list[int]]:
    """Bases of the finest split of the span into parts that share no column."""
    parts: dict[int, list[int]] = {}
    for row in Basis(rows).reduced_rows().values():
        columns, members = row, [row]
        for other in [other for other in parts if other & row]:
            columns |= other
            members += parts.pop(other)
        parts[columns] = members
    return list(parts.values())


def triorthogonal_basis(code: Code) -> Code | None:
    """A triorthogonal matrix with the same row space and independent rows, if there is one."""
    if _is_triorthogonal(code.bit_rows):
        return Code((*code.output_rows, *independent(code.even_rows)), code.n)
    rows = independent(code.bit_rows)
    gram = [overlaps(row, rows) for row in rows]
    even = [combine(rows, choice) for choice in null_space(gram, len(rows))]
    rest = independent(even + rows)[len(even) :]
    outputs = _atoms(rest, code.n)
    if len(outputs) != len(rest) or not all(row.bit_count() % 2 for row in outputs):
        return None
    return Code((*outputs, *even), code.n) if _is_triorthogonal(outputs + even) else None


def _atoms(rows: list[int], n: int) -> list[int]:
    """Split the sum of all outputs by each of `rows`, whose Gram matrix is invertible."""
    size = len(rows)
    tagged = Basis(overlaps(row, rows) << size | 1 << i for i, row in enumerate(rows))

    def project(vector: int) -> int:
        return combine(rows, tagged.reduce(overlaps(vector, rows) << size))

    atoms = [project((1 << n) - 1)] if rows else []
    for row in rows:
        if len(atoms) >= size:
            break
        halves = [(inside := project(atom & row), atom ^ inside) for atom in atoms]
        atoms = [half for pair in halves for half in pair if half]
    return atoms


def _is_triorthogonal(rows: Sequence[int]) -> bool:
    products = {a & b for a, b in combinations(rows, 2)}
    return not any((product & row).bit_count() & 1 for product in products for row in rows)
