"""``triortho build``: named codes and constructions."""

import argparse
import sys
from dataclasses import replace

from triortho._cli import flags, output
from triortho._cli.hunt_flags import open_catalog
from triortho._cli.inputs import add_matrix_flags, load_matrix, load_with_facts
from triortho._core.limits import parse_memory
from triortho._formats import matrix_text
from triortho._verifier import Unproved
from triortho.search.build import DEFAULT_SECONDS, build_and_verify
from triortho.search.build_names import NAMES
from triortho.search.build_request import NothingFound, Request
from triortho.search.result import Find
from triortho.search.stored import find_text, origin_of

_ARGUMENT_HELP = """
Outputs and columns count from 0. A FILE may be a stored code's id or [[n,k,d]], or -.
A GATE is a number of T outputs, or like CS or 2CCZ.
A BLOCK is golay, colour:D, qr:P, duadic:P, shortest:D or a file.
A PARENT is rm:R,M, monomial:SHAPE:MONOMIALS or a file."""


def configure(parser: argparse.ArgumentParser) -> None:
    lines = (f"  {f'{name} {usage}':28}{what}\n" for name, (usage, what, _) in NAMES.items())
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "names:\n" + "".join(lines) + _ARGUMENT_HELP
    add = parser.add_argument
    add("name", metavar="NAME", help="what to build; see below")
    add("arguments", metavar="ARGS", nargs="*", default=[], help="what that name takes")
    flags.add_time_flag(parser, "for building and proving together", DEFAULT_SECONDS)
    add("--catalog", metavar="DIR", help="store the result there, with its recipe")
    add("--seed", type=int, metavar="I", help="the seed of a search")
    flags.add_memory_flag(parser)
    flags.add_workers_flag(parser)
    flags.add_output_flag(parser)
    flags.add_json_flag(parser)
    add_matrix_flags(parser)


def run(args: argparse.Namespace) -> int:
    output.check_writable(args.output)
    catalog = open_catalog(args.catalog) if args.catalog else None
    without_gate = argparse.Namespace(**{**vars(args), "gate": None})
    request = Request(
        lambda path: load_matrix(path, args),
        lambda path: load_with_facts(path, without_gate)[0],
        args.time,
        args.seed,
        args.workers,
        parse_memory(args.max_memory),
    )
    try:
        built, interrupted = output.run_with_progress(
            lambda progress: build_and_verify(
                args.name, args.arguments, replace(request, progress=progress)
            )
        )
    except (NothingFound, Unproved) as error:
        print(f"triortho: {error}", file=sys.stderr)
        if args.json:
            output.print_json({"found": False})
        return output.NEGATIVE

    command = f"triortho build {args.name}"
    _report(built, command, args)
    if catalog and not interrupted:
        with output.progress_display() as progress:
            catalog.add(
                built.code,
                origin=origin_of(built, command, args.seed),
                recipe=built.recipe,
                hint=built.hint,
                proof=built.verification,
                time_limit=request.seconds_left,
                workers=args.workers,
                max_memory=request.max_memory // 2,
                progress=progress,
            )
    return output.INTERRUPTED if interrupted else output.ANSWERED


def _report(built: Find, command: str, args: argparse.Namespace) -> None:
    if args.json:
        keys = ("n", "k", "gate", "rows", "d", "d_lower", "d_upper")
        fields = {key: getattr(built.verification, key) for key in keys}
        output.print_json({"found": True, **fields, "matrix": built.code.to_rows()})
    else:
        print(_describe(built), file=sys.stderr)
    is_shown = args.output in (None, "-")
    text = matrix_text(built.code) if is_shown else find_text(built, command, args.seed)
    output.deliver_matrix(args, text)


def _describe(built: Find) -> str:
    report = built.verification
    gate = "" if built.code.claimed_gate.is_separate_t else f" for {report.gate}"
    if report.d:
        return f"verified [[{report.n},{report.k},{report.d}]]{gate}, {report.rows} rows"
    return (
        f"verified triorthogonal{gate}, n={report.n}, k={report.k}, {report.rows} rows;"
        f" proved so far: {report.d_lower} <= d <= {report.d_upper}"
    )
