"""The form f(a, b, c) = |a & b & c| mod 2 on a row space: its checks and its summands.

The checks are the form's radical. What is left splits in exactly one way into summands that do not
split further, because the maps that can be moved from one argument of f to another commute. T, CS
and CCZ are such summands, so no sum of them equals another.

Past a few dozen rows, identities are tested on seeded random sums instead of on every triple. Each
such test errs with a probability below 2^-64, and the verifier checks every triple afterwards.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, count
from random import Random

from triortho._core.gate import Gate
from triortho._core.gf2 import (
    Basis,
    combine,
    independent,
    null_space,
    orthogonal_part,
    overlaps,
    pair_products,
    random_vector,
    rank,
    support,
)
from triortho._core.limits import Progress

# A summand of at most this many outputs is known not to split further.
MAX_SURELY_SPLIT = 48
NAMED_GATES = (Gate.separate(t=1), Gate.separate(cs=1), Gate.separate(ccz=1))

_SAMPLED_SUMS = 80
_NEIGHBOURS = 8
_MAX_ROWS_PAIRED = 32
_QUIET_PAIRS = 192
_QUIET_TRIPLES = 400
_MAX_ROWS_TRIPLED = 9


def all_even(rows: Sequence[int]) -> bool:
    """Whether every overlap of up to three rows is even."""
    if len(rows) > _SAMPLED_SUMS:
        rng = Random(0)
        rows = [random_vector(rows, rng) for _ in range(_SAMPLED_SUMS)]
    for (_, a), (j, b) in combinations_with_replacement(enumerate(rows), 2):
        if (both := a & b) and any((both & c).bit_count() & 1 for c in rows[j:]):
            return False
    return True


def has_gate(outputs: Sequence[int], gate: Gate, checks: Sequence[int] = ()) -> bool:
    """Whether the outputs, as they stand, carry `gate`, and the other rows are checks."""
    n = max((*outputs, *checks), default=0).bit_length()
    pairs = zip(outputs, gate.rows, strict=True)
    return all_even([*(row | undo << n for row, undo in pairs), *checks])


def carried_gate(outputs: Sequence[int]) -> Gate:
    """As `Gate.of_rows`, but without k^3 steps where only neighbours overlap oddly."""
    if len(outputs) > _SAMPLED_SUMS:
        windows = (Gate.of_rows(outputs[i : i + _NEIGHBOURS]) for i in range(len(outputs)))
        odd = frozenset(mask << i for i, window in enumerate(windows) for mask in window.odd)
        if has_gate(outputs, guess := Gate(len(outputs), odd)):
            return guess
    return Gate.of_rows(outputs)


def odd_overlap_with(checks: Sequence[int], rows: Sequence[int]) -> tuple[int, int, int] | None:
    """The numbers of a would-be check and of two rows, perhaps the same, that overlap oddly."""
    rng = Random(0)
    pairs: Iterator[tuple[int, int]] = combinations_with_replacement(rows, 2)
    if len(rows) > _MAX_ROWS_PAIRED:
        pairs = ((random_vector(rows, rng), random_vector(rows, rng)) for _ in range(_QUIET_PAIRS))
    for a, b in pairs:
        if odd := overlaps(a & b, checks):
            check = support(odd)[0]
            first = support(overlaps(checks[check] & b, rows))[0]
            return check, first, support(overlaps(checks[check] & rows[first], rows))[0]
    return None


def split_checks(rows: Sequence[int], progress: Progress | None) -> tuple[list[int], list[int]]:
    """Outputs and checks that together are a basis of the span. Given rows are kept if they fit."""
    basis = independent(rows)
    checks = _Form(progress).annihilator(basis, basis)
    return independent(checks + basis)[len(checks) :], checks


def summands(outputs: Sequence[int], progress: Progress | None) -> list[list[int]]:
    """A basis of each summand of a span that holds no check.

    A sum of T, CS and CCZ is split wholly at any size. Otherwise a part of more than
    `MAX_SURELY_SPLIT` outputs may be left unsplit.
    """
    form = _Form(progress)
    done, pending = [], [list(outputs)] if outputs else []
    while pending:
        rows = pending.pop()
        if halves := form.halves(rows):
            pending += halves
        else:
            done.append(rows)
    return done


class _Form:
    def __init__(self, progress: Progress | None) -> None:
        self.rng = Random(0)
        self.progress = progress or (lambda message, fraction: None)

    def tick(self) -> None:
        self.progress("finding the checks and the gate", None)

    def annihilator(self, space: list[int], rows: Sequence[int]) -> list[int]:
        """The x in the span of `space` with f(x, a, b) = 0 for all a, b in the span of `rows`."""
        if len(rows) <= _MAX_ROWS_PAIRED:
            return orthogonal_part(space, pair_products(rows))
        quiet = 0
        while space and quiet < _QUIET_PAIRS:
            self.tick()
            product = random_vector(rows, self.rng) & random_vector(rows, self.rng)
            kept = orthogonal_part(space, [product])
            space, quiet = kept, quiet + 1 if len(kept) == len(space) else 0
        return space

    def halves(self, rows: list[int]) -> list[list[int]] | None:
        if len(rows) <= 3 and Gate.of_rows(rows) in NAMED_GATES:
            return None
        # One try splits m > 1 named gates unless its vector meets all or none: about (7/8)^m.
        is_small = len(rows) <= MAX_SURELY_SPLIT
        for _ in range(4 if is_small else 24):
            if halves := self.split_at(random_vector(rows, self.rng), rows):
                return halves
        return self.split_by_projection(rows) if is_small else None

    def split_at(self, vector: int, rows: list[int]) -> list[list[int]] | None:
        """Part the summands that `vector` meets from the rest, if they are of the simple kind."""
        kernel = rows
        for row in rows:
            self.tick()
            kernel = orthogonal_part(kernel, [vector & row])
        met = self.annihilator(rows, kernel)
        if len(met) in (0, len(rows)):
            return None
        rest = self.annihilator(rows, met)
        if not len(met) + len(rest) == len(rows) == rank(met + rest):
            return None
        return [met, rest] if len(self.annihilator(met, rest)) == len(met) else None

    def split_by_projection(self, rows: list[int]) -> list[list[int]] | None:
        """Split at an idempotent among the maps p with f(pa, b, c) = f(a, pb, c), if there is one.

        A map is packed with the image of row i at the bits from i * m on.
        """
        m = len(rows)

        def images(packed: int) -> list[int]:
            return [packed >> i * m & (1 << m) - 1 for i in range(m)]

        def square(packed: int) -> int:
            each = images(packed)
            return sum(combine(each, image) << i * m for i, image in enumerate(each))

        # The maps commute, so p -> p^2 + p is linear, and its kernel is the idempotents.
        tagged = Basis((square(p) ^ p) << m * m | p for p in self.movable_maps(rows))
        identity = sum(1 << i * m + i for i in range(m))
        for p in tagged:
            if not p >> m * m and p != identity:
                sides = (independent(images(side)) for side in (p, p ^ identity))
                return [[combine(rows, choice) for choice in side] for side in sides]
        return None

    def movable_maps(self, rows: list[int]) -> list[int]:
        m = len(rows)
        equations, quiet = Basis(), 0
        for a, b, c in self.triples(m):
            self.tick()
            equation, third = 0, combine(rows, c)
            for moved, other in ((a, b), (b, a)):
                parities = overlaps(combine(rows, other) & third, rows)
                equation ^= sum(parities << i * m for i in support(moved))
            quiet = 0 if equations.add(equation) else quiet + 1
            if len(equations) == m * m - 1 or quiet == _QUIET_TRIPLES:
                break
        return null_space(equations, m * m)

    def triples(self, m: int) -> Iterator[tuple[int, int, int]]:
        if m <= _MAX_ROWS_TRIPLED:
            units = [1 << i for i in range(m)]
            return ((a, b, c) for a, b in combinations(units, 2) for c in units)
        bits = self.rng.getrandbits
        return ((bits(m), bits(m), bits(m)) for _ in count())
