"""Linear algebra over GF(2) for the constructions. A vector is an integer, one bit per entry."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random


class Span:
    """A subspace, held as a basis whose vectors have distinct leading bits."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._by_length: dict[int, int] = {}
        for vector in vectors:
            self.add(vector)

    def add(self, vector: int) -> bool:
        """Add a vector, and say whether the space grew."""
        if vector := self._reduce(vector):
            self._by_length[vector.bit_length()] = vector
        return vector != 0

    def __contains__(self, vector: int) -> bool:
        return not self._reduce(vector)

    def __len__(self) -> int:
        return len(self._by_length)

    def __iter__(self) -> Iterator[int]:
        return iter(self._by_length.values())

    def _reduce(self, vector: int) -> int:
        while pivot := self._by_length.get(vector.bit_length()):
            vector ^= pivot
        return vector


def independent(vectors: Iterable[int]) -> list[int]:
    """The vectors that are not sums of earlier ones, unchanged."""
    span = Span()
    return [vector for vector in vectors if span.add(vector)]


def orthogonal_part(basis: Iterable[int], constraints: Iterable[int]) -> list[int]:
    """A basis of the vectors in the span of `basis` that overlap every constraint evenly."""
    kept = list(basis)
    for constraint in constraints:
        pivot = 0
        rest = []
        for vector in kept:
            if not (vector & constraint).bit_count() & 1:
                rest.append(vector)
            elif pivot:
                rest.append(vector ^ pivot)
            else:
                pivot = vector
        kept = rest
    return kept


def null_space(constraints: Iterable[int], n: int) -> list[int]:
    """A basis of the vectors of length n that overlap every constraint evenly."""
    return orthogonal_part((1 << j for j in range(n)), Span(constraints))


def combine(basis: Sequence[int], choice: int) -> int:
    """The sum of the basis vectors that the bits of `choice` select."""
    total = 0
    for index, vector in enumerate(basis):
        if choice >> index & 1:
            total ^= vector
    return total


def random_vector(basis: Sequence[int], rng: Random) -> int:
    """A uniform sample from the span of `basis`."""
    return combine(basis, rng.getrandbits(len(basis)))
