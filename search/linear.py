"""Picking vectors from a subspace over GF(2), given by a basis of packed integers."""

from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from random import Random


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


def pair_products(rows: Sequence[int]) -> list[int]:
    """The entrywise product of every two rows, and the rows themselves."""
    return [a & b for a, b in combinations_with_replacement(rows, 2)]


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
