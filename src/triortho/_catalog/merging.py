"""Taking one catalog into another."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from triortho._catalog.admission import Added, Contradiction, store, store_bound
from triortho._catalog.bounds import Bound
from triortho._catalog.entry import Entry
from triortho._catalog.files.folder import CatalogFolder
from triortho._catalog.files.model_file import read_model
from triortho._catalog.orders import searched_order
from triortho._catalog.pareto import MEASURES, merit
from triortho._catalog.proving import DistanceProver
from triortho._catalog.pruning import find_dominator
from triortho._catalog.trust import prove_again
from triortho._core.errors import Interrupted, VerificationError


@dataclass
class MergeReport:
    """What a merge did.

    Attributes:
        added: The codes that were new.
        known: How many the catalog held already.
        dominated: How many `best` left out.
        bounds: How many bounds were new.
        problems: Damaged files, matrices that failed and claims that were false.
    """

    added: list[Added] = field(default_factory=list)
    known: int = 0
    dominated: int = 0
    bounds: int = 0
    problems: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        codes = f"{len(self.added)} new, {self.known} known, {self.dominated} dominated"
        return f"<MergeReport: {codes}; {self.bounds} new bounds; {len(self.problems)} problems>"


@dataclass(frozen=True)
class Merge:
    """How entries are taken into `target`.

    Attributes:
        best: Leave out each code that another dominates in the measures `by`.
        trust_seals: Copy sealed claims without a new proof, as those of the shipped catalog are.
    """

    target: CatalogFolder
    best: bool = False
    by: Sequence[str] = MEASURES
    trust_seals: bool = False

    def run(self, sources: Sequence[CatalogFolder], prover: DistanceProver) -> MergeReport:
        """Raises Contradiction, after taking in all the rest, if a code and a bound collide."""
        report = MergeReport()
        offered: list[tuple[Entry, CatalogFolder]] = []
        bounds: list[Bound] = []
        for source in sources:
            source.require()
            offered += [(entry, source) for entry in source.entries()]
            bounds += source.bounds()
            report.problems += [f"{source.path}/{f}: {why}" for f, why in source.damaged.items()]
        offered.sort(key=lambda pair: merit(pair[0]))
        self.target.create()
        contradictions = []
        try:
            for index, (entry, source) in enumerate(offered):
                step = prover.at(entry.label, index, len(offered)).started()
                try:
                    self._take(entry, source, step, report)
                except Contradiction as error:
                    contradictions.append(str(error))
                except VerificationError as error:
                    report.problems.append(f"{entry.path}: {error}")
            for bound in bounds:
                try:
                    report.bounds += store_bound(self.target, bound, prover)
                except Contradiction as error:
                    contradictions.append(str(error))
        except KeyboardInterrupt:
            raise Interrupted(report) from None
        if contradictions:
            raise Contradiction("\n".join(contradictions))
        return report

    def _take(
        self, entry: Entry, source: CatalogFolder, prover: DistanceProver, report: MergeReport
    ) -> None:
        held = self.target.entry(entry.id)
        is_no_news = held and not entry.says_more_than(held) and entry.confirmed <= held.confirmed
        if held and is_no_news and not held.edited:
            report.known += 1
            return
        if not held and self._is_dominated(entry, prover):
            report.dominated += 1
            return
        is_copied = entry.trusted and (self.trust_seals or source.is_shipped)
        model = read_model(source, entry) if is_copied else None
        if not is_copied:
            entry = self._proved(entry, prover, report)
            if not held and self._is_dominated(entry, prover):
                report.dominated += 1
                return
        added = store(
            self.target,
            entry,
            prover,
            thorough=not is_copied,
            is_searched=entry.column_order is not None,
            model=model if model and model.sealed else None,
        )
        if added.new:
            report.added.append(added)
        else:
            report.known += 1

    def _proved(self, entry: Entry, prover: DistanceProver, report: MergeReport) -> Entry:
        """The entry on none of its source's word."""
        verdict = prove_again(entry, prover)
        if verdict.doubt:
            report.problems.append(f"{entry.path}: {verdict.doubt}; only what was verified is kept")
        proved = replace(verdict.entry, proofs=verdict.proofs, fingerprint="")
        if entry.confirmed and not proved.confirmed:
            proved = replace(proved, proofs=prover.confirm(entry.code, proved.proofs, entry.hint))
        return proved

    def _is_dominated(self, entry: Entry, prover: DistanceProver) -> bool:
        if not self.best:
            return False
        # An entry from before the live counts must not lose for the lack of one.
        if entry.column_order is None and "live_qubits" in self.by:
            entry = replace(entry, column_order=searched_order(entry.code))
        return find_dominator(self.target, entry, prover, self.by) is not None
