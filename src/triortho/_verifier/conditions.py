"""Everything about a matrix that needs no search."""

from collections.abc import Sequence
from itertools import combinations

from triortho._code import Code
from triortho._errors import InputError
from triortho._runtime import Progress
from triortho._verifier import plain
from triortho._verifier.linear import RowSpace
from triortho._verifier.report import Verification
from triortho._verifier.work import Work, num_words, pack


def inspect(
    code: Code, *, in_python: bool, workers: int | None, progress: Progress | None
) -> tuple[Verification, RowSpace]:
    """A report without distances, and the span of the even rows. No time limit applies."""
    rows = code.bit_rows
    if in_python:
        violation = plain.find_odd_overlap(rows)
    else:
        from triortho._distance_core import find_odd_overlap

        work = Work(workers=workers, progress=progress)
        work.status = "checking the overlaps"
        control = work.control(5e-9 * len(rows) ** 2 * num_words(code.n))
        violation = tuple(find_odd_overlap(pack(rows, code.n), control))

    checks = RowSpace()
    even = (index for index, row in enumerate(rows) if row.bit_count() % 2 == 0)
    dependent = tuple(index for index in even if not checks.add(rows[index]))
    equal: dict[int, list[int]] = {}
    for index, column in enumerate(code.bit_columns):
        equal.setdefault(column, []).append(index)
    zero = tuple(equal.pop(0, ()))
    report = Verification(
        triorthogonal=not violation,
        n=code.n,
        k=code.k,
        rows=len(rows),
        violation=violation or None,
        triply_even=None if violation else _is_triply_even(code.even_rows),
        dependent_rows=dependent,
        zero_columns=zero,
        repeated_columns=tuple(tuple(group) for group in equal.values() if len(group) > 1),
    )
    return report, checks


def require_code(code: Code, work: Work) -> RowSpace:
    """The span of the even rows of a matrix that must be triorthogonal and have an output."""
    report, checks = inspect(code, in_python=False, workers=work.workers, progress=work.progress)
    if report.violation:
        reason = describe_violation(code, report.violation)
        raise InputError(f"the matrix is not triorthogonal: {reason}")
    if not report.k:
        raise InputError("the matrix has no odd row, so no output and no distance")
    return checks


def describe_violation(code: Code, violation: Sequence[int]) -> str:
    common = -1
    for index in violation:
        common &= code.bit_rows[index]
    names = ", ".join(map(str, violation[:-1])) + f" and {violation[-1]}"
    return f"rows {names} (counting from 0) have an odd overlap, of {common.bit_count()}"


def _is_triply_even(rows: Sequence[int]) -> bool:
    """For rows whose triple overlaps are even: |a + b| = |a| + |b| - 2 |ab| does the rest."""
    if any(row.bit_count() % 8 for row in rows):
        return False
    return not any((a & b).bit_count() % 4 for a, b in combinations(rows, 2))
