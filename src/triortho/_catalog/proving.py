"""The catalog's calls to the verifier, the only source of what an entry claims."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from triortho._catalog.entry import DistanceProof, Entry
from triortho._core.code import Code
from triortho._core.deadline import Deadline
from triortho._core.errors import InputError, VerificationError
from triortho._core.limits import (
    DEFAULT_MAX_MEMORY,
    Progress,
    check_count,
    check_seconds,
    check_workers,
)

if TYPE_CHECKING:
    from triortho._verifier import Verification

DEFAULT_TIME_LIMIT = 60.0
_MOMENT = 2.0
# The verifier refuses a limit of zero, and in this time it still returns what comes free.
_INSTANT = 0.01

Hint = Mapping[str, Any] | None


class NotACode(VerificationError):
    """The matrix is not shown to carry its gate, or it has no output."""


class Unchecked(NotACode):
    """The time ran out before even the overlaps of the rows were checked."""


@dataclass(frozen=True)
class DistanceProver:
    """Runs the verifier. All the work on one code shares `time_limit` seconds from `started`."""

    time_limit: float | None = DEFAULT_TIME_LIMIT
    workers: int | None = None
    progress: Progress | None = None
    max_memory: int = DEFAULT_MAX_MEMORY
    deadline: float | None = None

    def __post_init__(self) -> None:
        check_seconds(self.time_limit)
        check_count("max_memory", self.max_memory, 1)
        if self.workers is not None:
            check_workers(self.workers)

    def started(self, seconds_used: float = 0.0) -> DistanceProver:
        """This prover with its clock running; itself if it runs already."""
        if self.deadline is not None:
            return self
        limit = check_seconds(self.time_limit)
        return replace(self, deadline=time.monotonic() + limit - seconds_used)

    @property
    def seconds_left(self) -> float:
        if self.deadline is None:
            return check_seconds(self.time_limit)
        return max(self.deadline - time.monotonic(), 0.0)

    def at(self, name: str, index: int, total: int) -> DistanceProver:
        """This prover, reporting its progress as step `index` of `total`."""
        outer = self.progress
        if outer is None:
            return self
        step = f"{index + 1}/{total} {name}"
        outer(step, index / total)
        return replace(self, progress=lambda text, _: outer(f"{step}: {text}", index / total))

    def watched(self) -> DistanceProver:
        """For work with no limits of its own: its reports raise `LimitPassed` beyond ours."""
        seconds = max(self.seconds_left, _INSTANT)
        return replace(self, progress=Deadline(seconds, 1, self.progress, self.max_memory))

    def tick(self, message: str, fraction: float | None) -> None:
        """Progress for a stage that cannot return a partial result, and so fails at the limit."""
        if not self.seconds_left:
            raise InputError(f"the time ran out while {message}")
        if self.progress:
            self.progress(message, fraction)

    def prove(self, code: Code, hint: Hint = None) -> DistanceProof:
        """Raise `NotACode` unless `code` carries its gate and has an output.

        A_d can cost far more than d, so it gets only a moment.
        """
        if self.seconds_left < 2 * _MOMENT:
            return self._verify(code, hint, count_words=True)
        with suppress(Unchecked):
            proof = self._verify(code, hint, _MOMENT, count_words=True)
            if proof.d_lower == proof.d_upper:
                return proof
            hint = {**(hint or {}), "witness": list(proof.witness)}
        return self._verify(code, hint, count_words=False)

    def prove_again(self, entry: Entry, hint: Hint) -> DistanceProof:
        """Try to prove the distance and the A_d that `entry` claims, from its matrix alone."""
        if entry.A_d is not None:
            return self._verify(entry.code, hint, count_words=True)
        claim = (entry.n, entry.k, entry.d_lower)
        return self._verify(entry.code, hint, count_words=False, claim=claim)

    def confirm(
        self, code: Code, proofs: tuple[DistanceProof, ...], hint: Hint = None
    ) -> tuple[DistanceProof, ...]:
        """`proofs`, with each further method that proves their lower bound in time.

        Raises `VerificationError` if a lighter fault turns up instead.
        """
        from triortho._verifier import confirm

        d_lower = max(proof.d_lower for proof in proofs)
        witness = min((proof.witness for proof in proofs), key=len)
        limits = self._limits(math.inf, {**(hint or {}), "witness": list(witness)})
        found = confirm(code, at_least=d_lower, **limits)
        if 0 < len(found.witness) < d_lower:
            raise VerificationError(_refutation(d_lower, found.witness))
        more = (DistanceProof(name, d_lower, len(witness), witness, None) for name in found.labels)
        return extend(proofs, more)

    def _verify(
        self, code: Code, hint: Hint, seconds: float = math.inf, **options: Any
    ) -> DistanceProof:
        from triortho._verifier import verify

        return _proof_in(verify(code, **self._limits(seconds, hint), **options), code)

    def _limits(self, seconds: float, hint: Hint) -> dict[str, Any]:
        seconds = max(min(seconds, self.seconds_left), _INSTANT)
        return {
            "time_limit": None if math.isinf(seconds) else seconds,
            "workers": self.workers,
            "progress": self.progress,
            "max_memory": self.max_memory,
            "hint": hint,
        }


def given_proof(report: Any, code: Code) -> DistanceProof:
    """The proof in a report that the verifier has made for this very matrix."""
    from triortho._verifier import Verification

    if not isinstance(report, Verification) or not report.proves(code):
        raise InputError("proof must be the unchanged report of `verify` on this very matrix")
    proof = _proof_in(report, code)
    if report.gate != code.claimed_gate.label:
        raise InputError(
            f"the proof is for the gate {report.gate}, which the matrix does not claim"
        )
    return proof


def _proof_in(report: Verification, code: Code) -> DistanceProof:
    if report.violation:
        rows = ", ".join(map(str, report.violation))
        gate = code.claimed_gate
        fault = "not triorthogonal" if gate.is_separate_t else f"no code for {gate.label}"
        raise NotACode(f"{fault}: rows {rows} (counting from 0) overlap oddly")
    if not code.k:
        raise NotACode("the matrix has no odd row, so it has no output")
    if report.witness is None or report.d_lower is None or report.method is None:
        if report.triorthogonal is None or report.gate:
            raise Unchecked("the time ran out before the matrix was checked; give it more time")
        raise NotACode("some sum of its outputs is idle, so it carries no gate")
    witness = tuple(report.witness)
    return DistanceProof(report.method, report.d_lower, len(witness), witness, report.A_d)


def disagreement(proofs: Iterable[DistanceProof]) -> str | None:
    """Why these proofs cannot all be true of one code, if they cannot."""
    proofs = list(proofs)
    lower = max(proofs, key=lambda proof: proof.d_lower)
    upper = min(proofs, key=lambda proof: proof.d_upper)
    if lower.d_lower > upper.d_upper:
        return _refutation(lower.d_lower, upper.witness)
    counts = sorted({proof.A_d for proof in proofs if proof.A_d is not None})
    return f"A_d is given as both {counts[0]} and {counts[1]}" if len(counts) > 1 else None


def _refutation(d_lower: int, witness: tuple[int, ...]) -> str:
    return (
        f"d >= {d_lower} is claimed, but the columns {list(witness)} "
        f"are an undetected fault of weight {len(witness)}"
    )


def extend(
    held: tuple[DistanceProof, ...], new: Iterable[DistanceProof]
) -> tuple[DistanceProof, ...]:
    """`held` with each new proof that says more than its method has said before."""
    for proof in new:
        if not any(_covers(old, proof) for old in held):
            held = (*(old for old in held if not _covers(proof, old)), proof)
    return held


def _covers(first: DistanceProof, second: DistanceProof) -> bool:
    return (
        first.techniques == second.techniques
        and first.d_lower >= second.d_lower
        and first.d_upper <= second.d_upper
        and second.A_d in (None, first.A_d)
    )
