"""``triortho catalog check``, ``update``, ``merge`` and ``prune``."""

import argparse
from collections.abc import Callable
from pathlib import Path

from triortho._catalog import (
    SHIPPED,
    CatalogFolder,
    CheckReport,
    DistanceProver,
    Merge,
    check,
    one_line,
    prune,
    update,
)
from triortho._cli.commands.catalog.add import describe
from triortho._cli.commands.catalog.choice import (
    catalog_to_write,
    existing_catalog,
    measures_of,
    prover_of,
    warn,
)
from triortho._cli.commands.catalog.read import entry_json
from triortho._cli.output import (
    ANSWERED,
    INTERRUPTED,
    NEGATIVE,
    print_json,
    run_and_report,
    run_with_progress,
)
from triortho._core.errors import InputError


def run_check(args: argparse.Namespace) -> int:
    folder = existing_catalog(args, or_shipped=not args.confirm)
    return _report(args, lambda prover: check(folder, prover, confirm=args.confirm))


def run_update(args: argparse.Namespace) -> int:
    folder = existing_catalog(args, or_shipped=False)
    options = {"confirm": args.confirm, "schedule_time": args.schedule}
    return _report(args, lambda prover: update(folder, prover, **options))


def run_merge(args: argparse.Namespace) -> int:
    paths = [*map(Path, args.sources), *([SHIPPED] if args.with_shipped else [])]
    if not paths:
        raise InputError("name a catalog to take in, or give --with-shipped")
    sources = [CatalogFolder(path) for path in paths]
    merge = Merge(catalog_to_write(args), args.best, measures_of(args), args.trust_seals)
    report, interrupted = run_with_progress(lambda show: merge.run(sources, prover_of(args, show)))
    for warning in merge.target.warnings():
        warn(warning)
    if args.json:
        print_json(vars(report) | {"added": [entry_json(added.entry) for added in report.added]})
    else:
        for line in [*map(describe, report.added), *report.problems]:
            print(one_line(line))
        dominated = f", {report.dominated} dominated" if args.best else ""
        codes = f"{len(report.added)} new, {report.known} known{dominated}"
        print(f"codes: {codes}; bounds: {report.bounds} new")
    return INTERRUPTED if interrupted else NEGATIVE if report.problems else ANSWERED


def run_prune(args: argparse.Namespace) -> int:
    folder = existing_catalog(args, or_shipped=False)
    by = measures_of(args)
    dropped, interrupted = run_with_progress(lambda show: prune(folder, prover_of(args, show), by))
    for warning in folder.warnings():
        warn(warning)
    if args.json:
        print_json({"deleted": [entry.id for entry in dropped], "problems": folder.warnings()})
    else:
        for entry in dropped:
            print(f"deleted {entry.label} {entry.id}")
        print(f"{len(dropped)} deleted")
    return INTERRUPTED if interrupted else ANSWERED


def _report(args: argparse.Namespace, call: Callable[[DistanceProver], CheckReport]) -> int:
    return run_and_report(
        args,
        lambda progress: call(prover_of(args, progress)),
        _check_lines,
        status=lambda report: ANSWERED if report.ok else NEGATIVE,
    )


def _check_lines(report: CheckReport) -> list[str]:
    verdict = f"{len(report.problems)} problems, {len(report.unfinished)} unfinished"
    return [
        *map(one_line, report.problems + report.unfinished),
        f"{'ok' if report.ok else verdict}: {report.codes} codes "
        f"({report.confirmed} recorded with two methods), {report.bounds} bounds"
        + (f"; {report.updated} files written" if report.updated else ""),
    ]
