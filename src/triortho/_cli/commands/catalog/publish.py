"""``triortho catalog export``, ``plot`` and ``report``."""

import argparse
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from triortho._catalog import (
    Entry,
    Scoreboard,
    Selection,
    Submitter,
    check_columns,
    format_table,
    refusal,
    standing_records,
    to_submission,
)
from triortho._cli.commands.catalog.choice import warn
from triortho._cli.commands.catalog.read import selection_of, status_of
from triortho._cli.output import check_writable, print_json, showing, write_output
from triortho._core.errors import InputError

_FORMAT_OF_SUFFIX = {".tex": "latex", ".json": "submission"}


def run_export(args: argparse.Namespace) -> int:
    _check_output(args)
    form = args.format or _FORMAT_OF_SUFFIX.get(Path(args.output or "").suffix.lower(), "csv")
    names = (field.name for field in fields(Submitter))
    given = {name: text for name in names if (text := getattr(args, name)) is not None}
    if given and form != "submission":
        raise InputError(f"{_flags(list(given))} can go only with --format submission")
    submitter, columns = Submitter(**given), check_columns(args.columns, form)
    chosen = selection_of(args, prove_all=True)
    entries = chosen.entries
    if form == "submission":
        entries = [entry for entry in entries if _can_submit(entry)]
        content = to_submission(entries, submitter)
        if submitter.unfilled:
            warn(f"the form still needs {_flags(submitter.unfilled)}")
    else:
        board = _board(chosen)
        if args.records and form == "latex":
            entries = standing_records(entries, board)
        content = format_table(entries, form, columns, board)
    _deliver(args, content, len(entries))
    return status_of(chosen)


def run_plot(args: argparse.Namespace) -> int:
    from triortho._catalog import draw, save
    from triortho._distill import picture_format

    if args.output in (None, "-"):
        raise InputError("a figure needs -o FILE, ending in .pdf, .svg or .png")
    _check_output(args)
    form = picture_format(args.output)
    chosen = selection_of(args, prove_all=True)
    with showing("drawing the figure"):
        figure = save(draw(chosen.entries, args.kind), form)
    _deliver(args, figure, len(chosen.entries))
    return status_of(chosen)


def run_report(args: argparse.Namespace) -> int:
    from triortho._catalog import to_html

    _check_output(args)
    chosen = selection_of(args, prove_all=True)
    warnings = chosen.contradictions + chosen.warnings
    with showing("writing the report"):
        board = _board(chosen)
        page = to_html(chosen.entries, chosen.bounds, board, title=args.title, warnings=warnings)
    _deliver(args, page, len(chosen.entries))
    return status_of(chosen)


def _board(chosen: Selection) -> Scoreboard:
    return Scoreboard(entry for entry in chosen.context if entry.trusted)


def _can_submit(entry: Entry) -> bool:
    if cause := refusal(entry):
        warn(f"left out {entry.id}: {cause}")
    return cause is None


def _check_output(args: argparse.Namespace) -> None:
    check_writable(args.output)
    if args.json and args.output in (None, "-"):
        raise InputError("--json needs -o FILE, because both would go to standard output")


def _deliver(args: argparse.Namespace, content: str | bytes, num_codes: int) -> None:
    write_output(args.output, content)
    if args.json:
        print_json({"file": args.output, "codes": num_codes})


def _flags(names: Sequence[str]) -> str:
    return ", ".join("--" + name.replace("_", "-") for name in names)
