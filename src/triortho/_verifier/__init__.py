"""The verifier. It shares no code with the searches or the encoders."""

from dataclasses import dataclass
from itertools import combinations, count
from typing import Any

from triortho._code import Code
from triortho._errors import VerificationError
from triortho._formats import as_code
from triortho._runtime import Progress


@dataclass(frozen=True)
class Verification:
    """What is proved about one matrix. Distances are None unless it is triorthogonal."""

    triorthogonal: bool
    n: int
    k: int
    rows: int
    violation: tuple[int, ...] | None = None
    d: int | None = None
    d_lower: int | None = None
    d_upper: int | None = None
    witness: tuple[int, ...] | None = None
    A_d: int | None = None
    method: str | None = None


def verify(
    matrix: Any,
    *,
    time_limit: float | None = None,
    workers: int | None = None,
    count_words: bool = True,
    progress: Progress | None = None,
) -> Verification:
    """Check triorthogonality and find the Z-distance."""
    code = as_code(matrix)
    rows, k = code.bit_rows, code.k
    for size in (2, 3):
        for group in combinations(range(len(rows)), size):
            if (rows[group[0]] & rows[group[1]] & rows[group[-1]]).bit_count() % 2:
                return Verification(False, code.n, k, len(rows), group)
    if not k:
        return Verification(True, code.n, k, len(rows))
    for w in count(1):
        table: dict[int, list[tuple[int, tuple[int, ...]]]] = {}
        for total, left in _sums(code, w // 2):
            table.setdefault(total >> k, []).append((total, left))
        words = [
            left + right
            for total, right in _sums(code, w - w // 2)
            for other, left in table.get(total >> k, ())
            if total != other and (not left or left[-1] < right[0])
        ]
        if words:
            break
    method = "meet in the middle"
    return Verification(True, code.n, k, len(rows), None, w, w, w, words[0], len(words), method)


def _sums(code: Code, size: int) -> list[tuple[int, tuple[int, ...]]]:
    sums: list[tuple[int, tuple[int, ...]]] = [(0, ())]
    for _ in range(size):
        sums = [
            (total ^ code.bit_columns[j], (*chosen, j))
            for total, chosen in sums
            for j in range(chosen[-1] + 1 if chosen else 0, code.n)
        ]
    return sums


def certify(code: Code, *, k: int, d: int, workers: int | None = None) -> Verification:
    """The gate for every result: raise unless `code` has k outputs and a proved distance >= d."""
    report = verify(code, workers=workers)
    if not report.triorthogonal or report.k != k or (report.d_lower or 0) < d:
        raise VerificationError(f"a matrix offered as [[{code.n},{k},{d}]] failed: {report}")
    return report
