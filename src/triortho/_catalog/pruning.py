"""Deleting dominated codes, on proved claims only."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from triortho._catalog.entry import Entry
from triortho._catalog.files.folder import CatalogFolder
from triortho._catalog.orders import searched_order
from triortho._catalog.pareto import dominates, dominators, table_order
from triortho._catalog.proving import DistanceProver
from triortho._catalog.trust import vouch
from triortho._core.errors import Interrupted


def prune(folder: CatalogFolder, prover: DistanceProver, by: Sequence[str]) -> list[Entry]:
    """Raises `Interrupted` on Ctrl-C, with the entries that were deleted by then."""
    folder.check_writable()
    deleted: list[Entry] = []
    try:
        stored = {entry.id: entry for entry in folder.entries()}
        judged = [
            _judged(folder, entry, prover.at(entry.label, index, len(stored)), by)
            for index, entry in enumerate(stored.values())
        ]
        pairs = dominators(filter(None, judged), by)
        losers = [(stored[entry.id], keeper) for entry, keeper in pairs if entry is not keeper]
        _delete(folder, losers, deleted)
    except KeyboardInterrupt:
        gone = (entry for entry in deleted if not folder.holds(entry.id))
        raise Interrupted(sorted(gone, key=table_order)) from None
    return sorted(deleted, key=table_order)


def find_dominator(
    folder: CatalogFolder, entry: Entry, prover: DistanceProver, by: Sequence[str]
) -> Entry | None:
    """Another stored code that is at least as good as `entry`."""
    for name, n, k, rows in folder.shapes():
        if name == entry.id or n > entry.n or k < entry.k or ("rows" in by and rows > entry.rows):
            continue
        rival = folder.entry(name)
        if rival and dominates(rival, entry, by):
            proved = vouch(folder, rival, prover)
            if proved and dominates(proved, entry, by):
                return proved
    return None


def delete_dominated_by(
    folder: CatalogFolder,
    keeper: Entry,
    prover: DistanceProver,
    by: Sequence[str],
    among: Container[str] | None,
) -> None:
    losers = []
    for name, n, k, rows in folder.shapes():
        if name == keeper.id or n < keeper.n or k > keeper.k:
            continue
        if ("rows" in by and rows < keeper.rows) or (among is not None and name not in among):
            continue
        stored = folder.entry(name)
        if stored and dominates(keeper, stored, by):
            proved = _judged(folder, stored, prover, by)
            if proved and dominates(keeper, proved, by):
                losers.append((stored, keeper))
    if losers:
        _delete(folder, losers, [])


def _judged(
    folder: CatalogFolder, entry: Entry, prover: DistanceProver, by: Sequence[str]
) -> Entry | None:
    proved = vouch(folder, entry, prover)
    # An entry from before the live counts must not lose for the lack of one.
    if proved and proved.column_order is None and "live_qubits" in by:
        return replace(proved, column_order=searched_order(proved.code))
    return proved


def _delete(folder: CatalogFolder, pairs: Iterable[tuple[Entry, Entry]], log: list[Entry]) -> None:
    """Delete the first of each pair, unless another writer has changed it or removed the second.

    A code whose claim is in doubt stays: with more time it may prove the better one.
    """
    with folder.locked():
        present: dict[str, bool] = {}
        for entry, keeper in pairs:
            if keeper.id not in present:
                present[keeper.id] = folder.entry(keeper.id) is not None
            is_settled = entry.file not in folder.doubted and folder.entry(entry.id) == entry
            if present[keeper.id] and is_settled:
                log.append(entry)
                folder.remove("models", entry.id)
                folder.remove("codes", entry.id)
