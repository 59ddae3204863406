"""Weight enumerators of a row space and its cosets or, if those cost too much, of a subcode.

A subcode stands for fewer checks, which let more faults pass. So it gives upper bounds.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from triortho._distill.trellis import Trellis, ordering_seconds
from triortho._gf2 import independent
from triortho._runtime import Progress
from triortho._verifier.enumerators import enumeration_cost, span_enumerators

# A sweep through a tiny trellis takes about this long, so a listing this quick is never beaten.
_QUICK_SECONDS = 0.003


@dataclass(frozen=True)
class Subcode:
    """For each shift asked for, the number of words of each weight in subcode + shift."""

    complete: bool
    cosets: list[list[int]]


def weigh_subcodes(
    rows: Sequence[int],
    shifts: Sequence[int],
    n: int,
    seconds: float,
    progress: Progress | None = None,
    *,
    complete_only: bool = False,
) -> list[Subcode]:
    """The whole span of `rows` if the nominal time allows; else the best of each method."""
    basis = independent(rows)
    each = seconds / len(shifts)
    listing = enumeration_cost(len(basis), n)
    ordering = ordering_seconds(len(basis), n)
    trellis = None
    if ordering < seconds and listing > ordering / len(shifts) + _QUICK_SECONDS:
        trellis = Trellis.of(basis, n)
        if trellis.sweep_seconds() < min(listing, each):
            return [Subcode(True, _sweep(trellis, shifts, progress))]
    if listing <= max(each, _QUICK_SECONDS):
        return [Subcode(True, span_enumerators(basis, n, shifts, progress=progress))]
    if complete_only:
        return []
    rank = max(r for r in range(len(basis)) if not r or enumeration_cost(r, n) <= each / 2)
    # A heavy check stops half of all light faults, and a light one stops few.
    heaviest = sorted(basis, key=int.bit_count, reverse=True)[:rank]
    subcodes = [Subcode(False, span_enumerators(heaviest, n, shifts, progress=progress))]
    if trellis is not None and len((narrow := trellis.narrowed(each / 2)).rows) > rank:
        subcodes.append(Subcode(False, _sweep(narrow, shifts, progress)))
    return subcodes


def _sweep(trellis: Trellis, shifts: Sequence[int], progress: Progress | None) -> list[list[int]]:
    cosets = []
    for shift in shifts:
        if progress:
            progress(f"weighing 2^{len(trellis.rows)} words", len(cosets) / len(shifts))
        cosets.append(trellis.coset_weights(shift))
    return cosets
