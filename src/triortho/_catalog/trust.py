"""No stored claim is acted on unless it is sealed, or has been proved again."""

from dataclasses import dataclass, replace

from triortho._catalog.entry import DistanceProof, Entry, code_id
from triortho._catalog.files.code_file import claims_key
from triortho._catalog.files.folder import SHIPPED, CatalogFolder
from triortho._catalog.files.seals import recall, remember
from triortho._catalog.orders import miscount
from triortho._catalog.proving import DistanceProver, NotACode, disagreement


@dataclass(frozen=True)
class Verdict:
    """What is left of an entry after a new proof.

    Attributes:
        entry: Trusted. Where a claim did not hold, it has only what was proved now.
        false: Why a claim is false.
        unfinished: The claim that the limits left neither proved nor refuted.
        proofs: The new proofs, if any were needed.
    """

    entry: Entry
    false: str | None = None
    unfinished: str | None = None
    proofs: tuple[DistanceProof, ...] = ()

    @property
    def doubt(self) -> str | None:
        return self.false or (self.unfinished and f"the limits left {self.unfinished} unproved")


def vouch(folder: CatalogFolder, entry: Entry, prover: DistanceProver) -> Entry | None:
    """`entry` with only what can be trusted, or None if its matrix is no code.

    A claim that fails is noted in `folder.doubted`. Nothing is written in the folder.
    """
    if entry.trusted:
        return entry
    try:
        verdict = judge(entry, prover)
    except NotACode as error:
        folder.damaged[entry.file] = str(error)
        return None
    if verdict.doubt:
        folder.doubted[entry.file] = f"{verdict.doubt}; it counts as {verdict.entry.label}"
    return verdict.entry


def judge(entry: Entry, prover: DistanceProver) -> Verdict:
    """Prove again what is neither sealed nor remembered. Raises `NotACode`."""
    if entry.trusted:
        return Verdict(entry)
    if not entry.edited and (recall(claims_key(entry)) is not None or _ships(entry)):
        return Verdict(replace(entry, trusted=True))
    return prove_again(entry, prover.started())


def prove_again(entry: Entry, prover: DistanceProver) -> Verdict:
    """Hold every claim against the matrix alone, whatever its seals. Raises `NotACode`."""
    code = entry.code
    if code_id(code) != entry.id:
        raise NotACode("its k or its rows are not those of its matrix")
    if code.claimed_gate != entry.gate:
        raise NotACode(f"its matrix does not carry the gate {entry.gate.label}")
    false = _false_witness(entry)
    hint = {**(entry.hint or {}), **({} if false else {"witness": list(entry.witness)})}
    proof = prover.prove_again(entry, hint)
    false = false or disagreement([*entry.proofs, proof])
    unfinished = None if false else _left_unproved(entry, proof)
    if (false or entry.edited) and not unfinished and proof.A_d is None:
        # The first proof went only as far as the claim.
        proof = max(prover.prove(code, hint), proof, key=lambda found: found.d_lower)
    proofs: tuple[DistanceProof, ...] = (proof,)
    if entry.confirmed and not (false or unfinished or entry.trusted):
        # A line that names a second method is a claim too.
        proofs = prover.confirm(code, proofs, entry.hint)
        if not replace(entry, proofs=proofs).confirmed:
            unfinished = f"the second proof of d >= {entry.d_lower}"
    proved = replace(entry, trusted=True, edited=False)
    # An edit may also have weakened a claim, and a weakened code could be pruned.
    if false or unfinished or entry.edited:
        proved = replace(proved, proofs=proofs)
    if entry.column_order and (cause := miscount(code, entry.column_order)):
        false, proved = false or cause, replace(proved, column_order=None)
    if not (false or unfinished or entry.edited or entry.trusted):
        remember(claims_key(entry))
    return Verdict(proved, false, unfinished, proofs)


def _ships(entry: Entry) -> bool:
    """Whether the package holds this matrix with the same claims, sealed."""
    ours = CatalogFolder(SHIPPED).entry(entry.id)
    return bool(
        ours
        and ours.trusted
        and ours.gate_label == entry.gate_label
        and entry.column_order in (None, ours.column_order)
        and entry.d_lower <= ours.d_lower
        and entry.A_d in (None, ours.A_d)
        and entry.confirmed <= ours.confirmed
        and not (_false_witness(entry) or disagreement(entry.proofs + ours.proofs))
    )


def _false_witness(entry: Entry) -> str | None:
    for columns in {proof.witness for proof in entry.proofs}:
        fault = sum(1 << j for j in set(columns) if 0 <= j < entry.n)
        flips = [(row & fault).bit_count() & 1 for row in entry.code.bit_rows]
        if fault.bit_count() < len(columns) or any(flips[entry.k :]) or not any(flips):
            return f"its witness {list(columns)} is no undetected fault"
    return None


def _left_unproved(entry: Entry, proof: DistanceProof) -> str | None:
    if proof.d_lower < entry.d_lower:
        return f"d >= {entry.d_lower}"
    if entry.A_d is not None and proof.A_d is None:
        return f"A_d = {entry.A_d}"
    return None
