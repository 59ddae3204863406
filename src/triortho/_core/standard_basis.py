"""The one basis in which a gate is asked for and stored, and how any matrix is brought to it.

The summands stand side by side: T, then CS, then CCZ, then the others, each in its canonical basis.
A summand out of reach of `canonical_basis` keeps the basis that it came in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from triortho._core.canonical_gate import MAX_CANONICAL, canonical_basis
from triortho._core.code import Code, transpose
from triortho._core.errors import InputError, WrongGate
from triortho._core.fewer_parities import fewer_parities, side_by_side
from triortho._core.gate import MAX_OUTPUTS, Gate
from triortho._core.gf2 import Basis, combine, overlaps, rank
from triortho._core.limits import Progress, check_count
from triortho._core.overlap_form import (
    MAX_SURELY_SPLIT,
    NAMED_GATES,
    has_gate,
    split_checks,
    summands,
)

AUTO = "auto"

_MAX_ROWS_MIXED = 1024
_MAX_ENTANGLED = 256
_MAX_LABEL = 60


@dataclass(frozen=True)
class _Summand:
    rows: list[int]
    gate: Gate
    is_canonical: bool


def as_gate(gate: Gate | str | int) -> Gate:
    """The standard form of a `Gate`, of its text, or of a number of separate T states."""
    if isinstance(gate, str):
        gate = Gate.parse(gate)
    if not isinstance(gate, Gate):
        return Gate.t(check_count("k", gate, 1, MAX_OUTPUTS))
    if not gate.k or gate.is_degenerate:
        raise InputError(f"the gate {gate.label!r} leaves an output, or a sum of outputs, idle")
    return gate if gate.counts else _joined(_summands_of(gate))


def same_gate(first: Gate, second: Gate) -> bool | None:
    """Whether a change of output basis turns one gate into the other; None if undecided."""
    first, second = as_gate(first), as_gate(second)
    if first == second or first.k != second.k or first.counts or second.counts:
        return first == second
    sides = _summands_of(first), _summands_of(second)
    if all(part.is_canonical for side in sides for part in side):
        return False
    if all(part.gate.k <= MAX_SURELY_SPLIT for side in sides for part in side):
        a, b = (sorted(_invariants(part.rows) for part in side) for side in sides)
        return None if a == b else False
    return None if _invariants(first.rows) == _invariants(second.rows) else False


def carries(code: Code, gate: Gate) -> bool:
    """Whether the outputs, as they stand, carry `gate`, and the other rows are checks."""
    return code.k == gate.k and has_gate(code.output_rows, gate, code.even_rows)


def in_standard_basis(
    code: Code, gate: Gate | str | int = AUTO, progress: Progress | None = None
) -> Code:
    """The same row space as checks and outputs, with the outputs in their standard basis.

    Rows that fit already stay as they are. With "auto", a space of checks alone gives k = 0.

    Raises:
        WrongGate: The row space carries another gate than `gate`, or that is undecided.
    """
    wanted = None if is_auto(gate) else as_gate(gate)
    guess = wanted or Gate.t(code.k)
    if carries(code, guess):
        return code
    if guess.k <= code.num_rows:
        on_top = Code(code.bit_rows, code.n, range(guess.k))
        if wanted and carries(on_top, wanted):
            return on_top
    if len([row for row in code.bit_rows if row]) > _MAX_ROWS_MIXED:
        raise InputError(f"too large: a gate is found in at most {_MAX_ROWS_MIXED:,} rows")
    outputs, checks = split_checks(code.bit_rows, progress)
    parts = _standard_summands(outputs, progress)
    if wanted:
        _require(_joined(parts), wanted)
    return _with_outputs(code, [row for part in parts for row in part.rows], checks)


@lru_cache(maxsize=256)
def parities(gate: Gate) -> tuple[int, ...]:
    """The gate, in its own basis, as T gates on few parities; bit i of a parity is output i.

    That is 3m for m CS, 6m + 1 for m CCZ and 11 for two CCZ that share a qubit; not always the
    fewest. So a code with that many T outputs carries the gate: as output i, take the sum of the
    T outputs whose parities hold i.
    """
    as_gate(gate)
    if gate.counts:
        kinds = zip(_named_parities(), gate.counts, strict=True)
        return tuple(side_by_side([kind for kind, copies in kinds for _ in range(copies)]))
    parts = _summands_of(gate)
    columns = side_by_side([(part.gate, fewer_parities(part.gate)) for part in parts])
    standard_rows = transpose(columns, gate.k)
    choose = _Coordinates([row for part in parts for row in part.rows])
    return transpose([combine(standard_rows, choose(row)) for row in gate.rows], len(columns))


def parity_count(counts: Sequence[int]) -> int:
    """The number of `parities` of so many separate T, CS and CCZ."""
    t, cs, ccz = counts
    return t + 3 * cs + 6 * ccz + (ccz > 0 and not t + cs)


def is_auto(gate: object) -> bool:
    return isinstance(gate, str) and gate.strip().lower() == AUTO


def describe_gate(gate: Gate) -> str:
    """The label, unless it is too long for a message."""
    if not gate.k:
        return "no gate"
    return gate.label if len(gate.label) <= _MAX_LABEL else f"a gate on {gate.k} outputs"


def _require(found: Gate, wanted: Gate) -> None:
    same = same_gate(found, wanted) if found.k else False
    if same:
        return
    has, lacks = describe_gate(found), describe_gate(wanted)
    facts = {
        "triorthogonal": False,
        "gate_holds": same,
        "wanted_gate": wanted.label,
        "gate": found.label or None,
        "overlaps": [list(members) for members in found.overlaps],
    }
    if same is None:
        raise WrongGate(
            f"undecided whether the matrix carries {lacks}: no invariant differs, but bases are "
            f"matched only for summands of up to {MAX_CANONICAL} outputs; use --gate auto",
            facts,
        )
    raise WrongGate(f"the matrix does not carry {lacks} in any basis: it carries {has}", facts)


def _with_outputs(code: Code, outputs: list[int], checks: list[int]) -> Code:
    """The matrix as it is, if it holds these outputs and checks besides; else a new one."""
    place = {row: index for index, row in enumerate(code.bit_rows)}
    if all(row in place for row in outputs):
        kept = Code(code.bit_rows, code.n, [place[row] for row in outputs])
        span = Basis(checks)
        if all(row in span for row in kept.even_rows):
            return kept
    return Code.of(outputs, checks, code.n)


@cache
def _named_parities() -> list[tuple[Gate, list[int]]]:
    return [(gate, fewer_parities(gate)) for gate in NAMED_GATES]


@lru_cache(maxsize=64)
def _summands_of(gate: Gate) -> list[_Summand]:
    return _standard_summands(gate.rows, None)


def _standard_summands(outputs: Sequence[int], progress: Progress | None) -> list[_Summand]:
    # Echelon forms over the given outputs keep those outputs, and their order, wherever possible.
    choose = _Coordinates(outputs)
    choices = (Basis(map(choose, rows)).reduced_rows() for rows in summands(outputs, progress))
    in_order = sorted(choices, key=min)
    parts = [_standard([combine(outputs, c) for c in each.values()]) for each in in_order]
    return sorted(parts, key=lambda part: (not part.gate.counts, part.gate.k, part.gate.overlaps))


def _standard(rows: list[int]) -> _Summand:
    if len(rows) > _MAX_ENTANGLED:
        raise InputError(f"too large: the gate entangles over {_MAX_ENTANGLED} outputs")
    gate = Gate.of_rows(rows)
    if gate.counts:
        return _Summand(rows, gate, True)
    basis = canonical_basis(gate)
    if basis:
        rows = [combine(rows, choice) for choice in basis]
    elif all(row.bit_count() & 1 for row in rows):
        rows = [*rows[:-1], rows[-1] ^ rows[0]]  # see Code.claimed_gate
    else:
        return _Summand(rows, gate, False)
    return _Summand(rows, Gate.of_rows(rows), bool(basis))


def _joined(parts: Sequence[_Summand]) -> Gate:
    odd, k = set(), 0
    for part in parts:
        odd |= {mask << k for mask in part.gate.odd}
        k += part.gate.k
    return Gate(k, frozenset(odd))


def _invariants(rows: Sequence[int]) -> tuple[int, int, bool]:
    gram = [overlaps(row, rows) for row in rows]
    return len(rows), rank(gram), any(row.bit_count() & 1 for row in rows)


class _Coordinates:
    """Writes a vector as a choice of some independent rows."""

    def __init__(self, rows: Sequence[int]) -> None:
        self.size = len(rows)
        self.tagged = Basis(row << self.size | 1 << i for i, row in enumerate(rows))

    def __call__(self, vector: int) -> int:
        return self.tagged.reduce(vector << self.size)
