"""``triortho catalog list``, and the choice of codes that the exports share with it."""

import argparse
import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict

from triortho._catalog import (
    DATE,
    SHIPPED,
    CatalogFolder,
    Entry,
    Filter,
    Ranges,
    Selection,
    gains,
    one_line,
    published_for,
    select,
    standing_of,
)
from triortho._cli.commands.catalog.choice import existing_catalog, measures_of, prover_of, warn
from triortho._cli.output import ANSWERED, FAULT, print_json_list, progress_display

_GAIN_NAMES = {"rows": "rows", "live_qubits": "live", "A_d": "A_d"}


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """A listing makes many objects and no cycles; the collector would only walk them in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_no_garbage_collection()
def run_list(args: argparse.Namespace) -> int:
    chosen = selection_of(args, prove_all=False)
    if args.json:
        rest = {
            "bounds": [bound.to_json() for bound in chosen.bounds],
            "published_date": DATE,
            "problems": chosen.warnings + chosen.contradictions,
        }
        print_json_list("codes", map(entry_json, chosen.entries), rest)
        return status_of(chosen)
    print(_table(chosen.entries, args.with_shipped) if chosen.entries else "no codes")
    for bound in chosen.bounds:
        print(f"{bound.label} ({one_line(bound.evidence['grade'])})")
    return status_of(chosen)


def selection_of(args: argparse.Namespace, *, prove_all: bool) -> Selection:
    texts = {name: getattr(args, name) for name in "nkd"}
    n, k, d = (None if text is None else Ranges.parse(f"-{x}", text) for x, text in texts.items())
    wanted = Filter(args.gate, n, k, d, args.best, measures_of(args), args.records, args.gains)
    folders = [existing_catalog(args)]
    if args.with_shipped and not folders[0].is_shipped:
        folders.insert(0, CatalogFolder(SHIPPED))
    with progress_display() as progress:
        chosen = select(folders, wanted, prover_of(args, progress), prove_all=prove_all)
    for problem in chosen.warnings + chosen.contradictions:
        warn(problem)
    return chosen


def status_of(chosen: Selection) -> int:
    return FAULT if chosen.contradictions else ANSWERED


def entry_json(entry: Entry) -> dict[str, object]:
    fields = entry.to_json()
    fields["published_n"], fields["standing"] = published_for(entry), standing_of(entry)
    fields["gains"] = [asdict(gain) for gain in gains(entry)]
    return fields


def _table(entries: Sequence[Entry], marks_own: bool) -> str:
    line = "{:>5} {:>4} {:>6} {:>5} {:>5} {:>10} {:>7} {:>10}  {:<9} {}".format
    lines = [line("n", "k", "d", "rows", "live", "A_d", "methods", "published", "standing", "id")]
    for entry in entries:
        distance = entry.d or f"{entry.d_lower}..{entry.d_upper}"
        sizes = (entry.n, entry.k, distance, entry.rows, entry.live_qubits or "-", entry.A_d or "-")
        proofs = f"{len(entry.methods)}{'' if entry.trusted else '?'}"
        notes = [entry.id, entry.gate_label] if entry.gate_label else [entry.id]
        if marks_own and entry.folder != SHIPPED:
            notes.append("yours")
        if better := gains(entry):
            notes.append("gains in " + ", ".join(_GAIN_NAMES[gain.measure] for gain in better))
        versus = (published_for(entry) or "-", standing_of(entry))
        lines.append(line(*sizes, proofs, *versus, "  ".join(notes)))
    lines.append(f"codes: {len(entries)}; published n as of {DATE}")
    if not all(entry.trusted for entry in entries):
        lines.append("?: as stored, without a seal; 'triortho catalog update' proves and seals it")
    return "\n".join(lines)
