"""The searches over punctures, outputs and contractions, on top of the C++ core."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import comb, inf
from random import Random

from triortho import _puncture_core
from triortho._code import Code
from triortho._errors import InputError
from triortho._gf2 import Basis, independent, null_space
from triortho.search.budget import Budget
from triortho.search.constructions import contract, puncture
from triortho.search.linear import combine, orthogonal_part, random_vector

_WORD_BITS = 64
_PARENT_WORDS = 4
_MAX_HALF_SUMS = 10**9
_UNLIMITED = 2**31 - 1


def within_reach(n: int, d: int) -> bool:
    """Whether the core can test a column of an n-column matrix at distance d in a few seconds."""
    fits = n <= _puncture_core.MAX_COLUMNS and 2 <= d <= _puncture_core.MAX_DISTANCE
    return fits and comb(n, d // 2) <= _MAX_HALF_SUMS


class PunctureSearch:
    """A walk over the sets of columns whose puncturing leaves a parent with distance d or more."""

    def __init__(self, parent: Code, d: int, rng: Random) -> None:
        if not within_reach(parent.n, d):
            raise InputError(f"cannot search {parent.n} columns for punctures at distance {d}")
        self._parent = parent
        rows = _mixed(parent.even_rows, _PARENT_WORDS * _WORD_BITS, rng)
        words = [
            _packed(rows[start : start + _WORD_BITS], parent.n)
            for start in range(0, _PARENT_WORDS * _WORD_BITS, _WORD_BITS)
        ]
        columns = list(zip(*words, strict=True))
        self._walk = _puncture_core.PunctureWalk(columns, d, rng.getrandbits(_WORD_BITS))

    def allows(self, column: int) -> bool:
        """Whether puncturing this column next would keep the distance."""
        return self._walk.allows(column, inf, lambda: False)

    def reach(
        self, k: int, budget: Budget, *, max_steps: int = _UNLIMITED
    ) -> tuple[Code, list[int]] | None:
        """Walk on to a set of k punctures; return the code and the set, or None at a limit."""
        columns = self._walk.reach(k, max_steps, budget.seconds, budget.spent)
        if columns is None:
            return None
        columns.sort()
        return puncture(self._parent, columns), columns


class OutputSearch:
    """Given the even rows, a walk over the sets of outputs with distance d or more.

    The outputs are taken from the span of `rows`, each of which must overlap every product of two
    even rows evenly; by default, from all such rows.
    """

    def __init__(
        self, evens: Code, d: int, rng: Random, budget: Budget, rows: Sequence[int] | None = None
    ) -> None:
        if not within_reach(evens.n, d) or evens.num_rows > _WORD_BITS:
            raise InputError(f"cannot search for outputs beside {evens!r} at distance {d}")
        self._evens = evens
        if rows is None:
            rows = null_space(_products(evens.bit_rows), evens.n)
        span = Basis(evens.bit_rows)
        rows = _mixed([row for row in rows if span.add(row)], _WORD_BITS, rng)
        light = _puncture_core.light_effects(
            evens.bit_columns, _packed(rows, evens.n), d, budget.seconds, budget.spent
        )
        protected = [] if light is None else null_space(light, len(rows))
        self._rows = [combine(rows, choice) for choice in protected]
        effects = _packed(self._rows, evens.n)
        seed = rng.getrandbits(_WORD_BITS)
        self._walk = _puncture_core.OutputWalk(evens.bit_columns, effects, seed)

    def reach(self, k: int, budget: Budget, *, max_steps: int = _UNLIMITED) -> Code | None:
        """Walk on to a set of k outputs; return the code, or None at a limit."""
        choices = self._walk.reach(k, max_steps, budget.seconds, budget.spent)
        if choices is None:
            return None
        outputs = (combine(self._rows, choice) for choice in choices)
        return Code((*outputs, *self._evens.bit_rows), self._evens.n)


def contract_once(
    code: Code, d: int, rng: Random, budget: Budget, *, max_tries: int = _UNLIMITED
) -> Code | None:
    """A contraction of `code` that keeps distance d, or None if the search finds none."""
    if not within_reach(code.n, d):
        return None
    syndromes = _packed(_mixed(code.even_rows, _WORD_BITS, rng), code.n)
    effects = _packed(_mixed(code.output_rows, _WORD_BITS, rng), code.n)
    seed = rng.getrandbits(_WORD_BITS)
    pair = _puncture_core.find_contraction(
        syndromes, effects, d, max_tries, seed, budget.seconds, budget.spent
    )
    return None if pair is None else contract(code, *pair)


def saturate(code: Code, rng: Random) -> Code:
    """Add random even rows while triorthogonality allows any. The distance does not fall."""
    rows = list(code.bit_rows)
    allowed = null_space([(1 << code.n) - 1, *_products(rows)], code.n)
    evens = Basis(code.even_rows)
    while len(allowed) > len(evens):
        row = random_vector(allowed, rng)
        if evens.add(row):
            rows.append(row)
            allowed = orthogonal_part(allowed, [row & other for other in rows])
    return Code(tuple(rows), code.n)


def _products(rows: Sequence[int]) -> list[int]:
    return [a & b for a, b in combinations_with_replacement(rows, 2)]


def _mixed(rows: Sequence[int], most: int, rng: Random) -> list[int]:
    """The rows themselves if they fit a word; else up to `most` independent random sums."""
    if len(rows) <= _WORD_BITS:
        return list(rows)
    return independent(random_vector(rows, rng) for _ in range(most + _WORD_BITS))[:most]


def _packed(rows: Sequence[int], n: int) -> tuple[int, ...]:
    """The columns, with the rows in the order given."""
    return Code.from_bit_columns(rows, n).bit_rows
