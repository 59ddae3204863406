"""The catalog's calls to the verifier, the only source of what an entry claims."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from triortho._catalog.entry import Entry, Proof
from triortho._code import Code
from triortho._errors import VerificationError
from triortho._runtime import Progress, check_seconds, check_workers
from triortho._verifier import Verification, verify

DEFAULT_TIME_LIMIT = 60.0
_COUNTING_SECONDS = 2.0


@dataclass(frozen=True)
class Prover:
    """Runs the verifier, within `time_limit` seconds for each code and method."""

    time_limit: float | None = DEFAULT_TIME_LIMIT
    workers: int | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        check_seconds(self.time_limit)
        check_workers(self.workers)

    def prove(self, code: Code, *, count_words: bool = False) -> Proof:
        """Raise VerificationError unless `code` is triorthogonal.

        A_d can cost far more than d, so without `count_words` it gets only a moment.
        """
        if count_words or check_seconds(self.time_limit) <= _COUNTING_SECONDS:
            return _as_proof(self._verify(code, self.time_limit, count_words=True))
        report = self._verify(code, _COUNTING_SECONDS, count_words=True)
        if report.triorthogonal and report.k and report.d is None:
            report = self._verify(code, self.time_limit, count_words=False)
        return _as_proof(report)

    def prove_again(self, entry: Entry) -> tuple[Proof, ...]:
        """Try to prove all that `entry` claims, from its matrix alone."""
        return (self.prove(entry.code, count_words=entry.A_d is not None),)

    def at(self, name: str, index: int, total: int) -> "Prover":
        """This prover, reporting its progress as step `index` of `total`."""
        outer = self.progress
        if outer is None:
            return self
        step = f"{index + 1}/{total} {name}"
        outer(step, index / total)
        return replace(self, progress=lambda text, _: outer(f"{step}: {text}", index / total))

    def _verify(self, code: Code, seconds: float | None, *, count_words: bool) -> Verification:
        return verify(
            code,
            time_limit=seconds,
            workers=self.workers,
            count_words=count_words,
            progress=self.progress,
        )


def _as_proof(report: Verification) -> Proof:
    if not report.triorthogonal:
        raise VerificationError(
            f"not triorthogonal: the 0-based rows {report.violation} overlap oddly"
        )
    if report.witness is None or report.d_lower is None or report.method is None:
        raise VerificationError("the matrix has no odd row, so it has no output")
    witness = tuple(report.witness)
    return Proof(report.method, report.d_lower, len(witness), witness, report.A_d)


def disagreement(proofs: Iterable[Proof]) -> str | None:
    """Why these proofs cannot all be true of one code, if they cannot."""
    proofs = list(proofs)
    lower = max(proofs, key=lambda proof: proof.d_lower)
    upper = min(proofs, key=lambda proof: proof.d_upper)
    if lower.d_lower > upper.d_upper:
        return (
            f"d >= {lower.d_lower} is claimed, but the columns {list(upper.witness)} "
            f"are an undetected fault of weight {upper.d_upper}"
        )
    counts = sorted({proof.A_d for proof in proofs if proof.A_d is not None})
    return f"A_d is given as both {counts[0]} and {counts[1]}" if len(counts) > 1 else None


def extend(held: tuple[Proof, ...], new: Iterable[Proof]) -> tuple[Proof, ...]:
    """`held` with each new proof that says more than its method has said before."""
    for proof in new:
        if not any(_covers(old, proof) for old in held):
            held = (*(old for old in held if not _covers(proof, old)), proof)
    return held


def _covers(first: Proof, second: Proof) -> bool:
    return (
        first.method == second.method
        and first.d_lower >= second.d_lower
        and first.d_upper <= second.d_upper
        and second.A_d in (None, first.A_d)
    )
