"""What the puncture core can take, and how a matrix crosses into it."""

from collections.abc import Sequence
from math import comb, inf, log2
from random import Random

from triortho._core.code import Code
from triortho._core.errors import InputError
from triortho._core.gf2 import independent, random_vector
from triortho._native import algebraic as kernels

WORD_BITS = 64
UNLIMITED = 2**31 - 1

_MAX_PROBES = 10**9


def within_reach(n: int, d: int, max_bytes: float = inf) -> bool:
    """Whether the core can test a column of an n-column matrix at distance d in a few seconds."""
    fits = n < kernels.MAX_COLUMNS and 2 <= d <= kernels.MAX_DISTANCE
    return fits and probes_per_proof(n, d) <= _MAX_PROBES and _table_bytes(n, d) <= max_bytes


def probes_per_proof(n: int, d: int) -> int:
    """About the sums that the core looks up to show that one move keeps the distance."""
    return comb(n, d // 2) // (8 if d == 8 else 1)


def _table_bytes(n: int, d: int) -> int:
    """The most that walks were measured to take. From d = 7 on, short codes fill a bucket too."""
    bucket = min(64 * n * n, 17 << 20) if d >= 7 else 0
    return max({2: 1, 3: 1, 4: 3, 5: 10}.get(d, 22) * n * n, bucket)


def walk_on(code: Code, d: int, rng: Random) -> kernels.PunctureWalk:
    """The core's copy of a matrix. The outputs that it has stay, whatever their gate."""
    if not within_reach(code.n, d):
        raise InputError(f"cannot search {code.n} columns for punctures at distance {d}")
    rows = as_bytes(code.output_rows + code.even_rows, code.n)
    return kernels.PunctureWalk(rows, code.n, code.k, d, rng.getrandbits(WORD_BITS))


def as_bytes(rows: Sequence[int], n: int) -> list[bytes]:
    return [row.to_bytes((n + 7) // 8, "little") for row in rows]


def checks_for(n: int, d: int, faults: float = 1.0) -> int:
    """The checks with which a random code of n columns has about so many faults lighter than d."""
    return max(round(log2(max(comb(n, d - 1), 1) / faults)), 1)


def mixed(rows: Sequence[int], most: int, rng: Random) -> list[int]:
    """The rows themselves if they fit a word; else up to `most` independent random sums."""
    if len(rows) <= WORD_BITS:
        return list(rows)
    return independent(random_vector(rows, rng) for _ in range(most + WORD_BITS))[:most]


def columns_of(rows: Sequence[int], n: int) -> tuple[int, ...]:
    """The columns, with the rows in the order given."""
    return Code.from_bit_columns(rows, n).bit_rows
