"""Named codes and constructions, each checked by the verifier before it is returned."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from triortho._core.code import Code
from triortho._core.errors import Interrupted, VerificationError
from triortho._core.gate import Gate
from triortho._core.limits import DEFAULT_MAX_MEMORY
from triortho._formats import as_code
from triortho._verifier import Unproved, Verification, describe_violation, verify
from triortho.search.build_names import construct
from triortho.search.build_request import Request
from triortho.search.candidate import Candidate
from triortho.search.result import Find, as_find

DEFAULT_SECONDS = 10.0


def build(
    name: str,
    *args: Any,
    time_limit: float | None = DEFAULT_SECONDS,
    seed: int | None = None,
    gate: Gate | str | None = None,
    workers: int | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Code:
    """A named code or a construction, as ``triortho build`` makes it.

    The result is checked to carry its gate. Ask `verify` for its distance.

    Args:
        name: Such as ``rm15``, ``bh``, ``chain``, ``field``, ``sum``, ``double`` or ``puncture``.
            ``triortho build --help`` lists them all.
        args: The command's arguments, with a matrix in place of each file.
        time_limit: Seconds for all of it: a search, and checking a distance that was promised.
        seed: The seed of a search.
        gate: Read each code among `args` from its row space, which must carry this gate;
            ``auto`` accepts any.
        workers: Cores for the verifier.
        max_memory: Bytes. What cannot fit is refused with `InputError`.

    Raises:
        LookupError: A search found nothing.
        Unproved: The time ran out before the matrix was checked.

    Example:
        >>> from triortho import build
        >>> build("double", build("bh49"), "golay")
        <Code n=95 k=1 rows=26>
        >>> build("field", "2CS", 9).gate
        <Gate 2CS>
    """
    request = Request(partial(as_code, gate=gate), as_code, time_limit, seed, workers, max_memory)
    built = construct(name, args, request)
    return _verified(built, request, claim=(built.n, built.k, built.d)).code


def build_and_verify(name: str, args: Sequence[Any], request: Request) -> Find:
    """As `build`, with the distance too. On Ctrl-C, `Interrupted` holds what is proved so far."""
    return _verified(construct(name, args, request), request)


def _verified(
    built: Candidate, request: Request, claim: tuple[int, int, int] | None = None
) -> Find:
    if request.proof and request.proof.proves(built.code):
        return _checked(built, request.proof)
    try:
        report = verify(
            built.code,
            time_limit=request.seconds_left,
            workers=request.workers,
            max_memory=request.max_memory // 2,
            count_words=False,
            progress=request.progress,
            claim=claim,
            hint=built.hint,
        )
    except Interrupted as stop:
        if not stop.result.triorthogonal:
            raise KeyboardInterrupt from None
        raise Interrupted(_checked(built, stop.result)) from None
    return _checked(built, report)


def _checked(built: Candidate, report: Verification) -> Find:
    if report.violation:
        raise VerificationError(describe_violation(built.code, report.violation))
    if not report.triorthogonal:
        raise Unproved("the time ran out before the overlaps were checked")
    if built.code.claimed_gate != built.gate:
        raise VerificationError(f"the gate is {built.code.claimed_gate}, not {built.gate}")
    if report.d_upper is not None and report.d_upper < built.d:
        raise VerificationError(f"the distance is {report.d_upper} or less, not {built.d}")
    return as_find(built, report)
