"""Linear algebra over GF(2), on rows packed into integers: bit j is the entry in column j.

The verifier must not use this module: it shares no code with what it checks.
"""

from collections.abc import Iterable, Iterator, Sequence


class Basis:
    """An echelon basis that grows one vector at a time. A row's pivot is its highest bit."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._rows: dict[int, int] = {}
        self._pivot_mask = 0
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[int]:
        return iter(self._rows.values())

    def __contains__(self, vector: int) -> bool:
        return not self.reduce(vector)

    def reduce(self, vector: int) -> int:
        """The least member of `vector`'s coset: the only one that is zero at every pivot."""
        while hits := vector & self._pivot_mask:
            vector ^= self._rows[hits.bit_length() - 1]
        return vector

    def add(self, vector: int) -> bool:
        """Extend the span by `vector`; False if it was there already."""
        remainder = self.reduce(vector)
        if remainder:
            pivot = remainder.bit_length() - 1
            self._rows[pivot] = remainder
            self._pivot_mask |= 1 << pivot
        return bool(remainder)

    def reduced_rows(self) -> dict[int, int]:
        """The reduced echelon form, by rising pivot. Equal spans give equal results."""
        for pivot in sorted(self._rows):
            self._rows[pivot] = self.reduce(self._rows[pivot] ^ 1 << pivot) | 1 << pivot
        return dict(sorted(self._rows.items()))


def support(vector: int) -> list[int]:
    """The positions of the ones, rising."""
    digits = format(vector, "b")[::-1]
    positions = []
    position = digits.find("1")
    while position >= 0:
        positions.append(position)
        position = digits.find("1", position + 1)
    return positions


def rank(vectors: Iterable[int]) -> int:
    return len(Basis(vectors))


def independent(vectors: Iterable[int]) -> list[int]:
    """The vectors, unchanged and in order, without those that depend on earlier ones."""
    basis = Basis()
    return [vector for vector in vectors if basis.add(vector)]


def null_space(rows: Iterable[int], width: int) -> list[int]:
    """A basis of the `width`-bit vectors that overlap every row evenly."""
    reduced = Basis(rows).reduced_rows()
    vectors = {free: 1 << free for free in range(width) if free not in reduced}
    for pivot, row in reduced.items():
        pivot_bit = 1 << pivot
        for free in support(row ^ pivot_bit):
            vectors[free] |= pivot_bit
    return list(vectors.values())


def solve(rows: Iterable[int], parities: Iterable[int]) -> int | None:
    """A vector whose overlap with each row has that row's given parity, or None."""
    equations = Basis(row << 1 | parity for row, parity in zip(rows, parities, strict=True))
    if 1 in equations:
        return None
    return sum((row & 1) << (pivot - 1) for pivot, row in equations.reduced_rows().items())


def express(vectors: Sequence[int], target: int) -> int | None:
    """A choice of `vectors` that sums to `target` (bit i chooses vector i), or None."""
    count = len(vectors)
    tagged = Basis(vector << count | 1 << index for index, vector in enumerate(vectors))
    choice = tagged.reduce(target << count)
    return None if choice >> count else choice
