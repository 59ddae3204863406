"""Verifying a whole catalog again."""

from dataclasses import dataclass, field

from triortho._catalog.entry import Entry, Proof, code_id
from triortho._catalog.fingerprint import fingerprint, tells_apart
from triortho._catalog.proving import Prover, disagreement
from triortho._catalog.spaces import combine
from triortho._catalog.store import Catalog, describe_refutation
from triortho._errors import Interrupted, VerificationError


@dataclass
class CheckReport:
    """What a check found.

    Attributes:
        codes: How many codes were checked.
        bounds: How many bounds were held against the codes. Their solvers are not run again.
        problems: Damaged files and false claims.
        unfinished: Claims that the time limit left neither proved nor refuted.
    """

    codes: int = 0
    bounds: int = 0
    problems: list[str] = field(default_factory=list)
    unfinished: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        """Whether every claim was proved again."""
        return not self.problems and not self.unfinished


def check(catalog: Catalog, prover: Prover, *, confirm: bool) -> CheckReport:
    catalog._folder.damaged.clear()
    entries, bounds = catalog.entries(), catalog.bounds()
    report = CheckReport(bounds=len(bounds))
    report.problems += [f"{file}: {cause}" for file, cause in catalog.damaged.items()]
    try:
        for index, entry in enumerate(entries):
            file = f"codes/{entry.id}.txt"
            try:
                proofs = _check_entry(entry, prover.at(entry.label, index, len(entries)))
            except VerificationError as error:
                report.problems.append(f"{file}: {error}")
            else:
                if missing := _left_unproved(entry, proofs):
                    report.unfinished.append(f"{file}: no time was left to prove {missing}")
                refuted = [bound for bound in bounds if bound.is_refuted_by(entry)]
                report.problems += [describe_refutation(bound, entry) for bound in refuted]
            report.codes += 1
    except KeyboardInterrupt:
        report.unfinished.append(f"{len(entries) - report.codes} codes were not reached")
        raise Interrupted(report) from None
    return report


def _check_entry(entry: Entry, prover: Prover) -> tuple[Proof, ...]:
    code = entry.code
    proofs = prover.prove_again(entry)
    if code_id(code) != entry.id:
        raise VerificationError("its k or its rows are not those of its matrix")
    for proof in entry.proofs:
        if not _is_undetected_fault(entry, proof.witness):
            raise VerificationError(f"its witness {list(proof.witness)} is no undetected fault")
    if cause := disagreement(entry.proofs + proofs):
        raise VerificationError(cause)
    if tells_apart(entry.fingerprint, fingerprint(code)):
        raise VerificationError("its fingerprint is wrong")
    return proofs


def _is_undetected_fault(entry: Entry, columns: tuple[int, ...]) -> bool:
    if len(set(columns)) != len(columns) or not all(0 <= j < entry.n for j in columns):
        return False
    flipped_rows = combine(entry.code.bit_columns, sum(1 << j for j in columns))
    return 0 < flipped_rows < 1 << entry.k


def _left_unproved(entry: Entry, proofs: tuple[Proof, ...]) -> str | None:
    if max(proof.d_lower for proof in proofs) < entry.d_lower:
        return f"d >= {entry.d_lower}"
    if entry.A_d is not None and all(proof.A_d is None for proof in proofs):
        return f"A_d = {entry.A_d}"
    return None
