"""``triortho catalog``: stored results. Only the flags are here."""

import argparse
import importlib

from triortho._catalog import COLUMNS, DEFAULT_COLUMNS, DEFAULT_TIME_LIMIT, FORMATS, PLOTS
from triortho._cli.flags import (
    add_json_flag,
    add_memory_flag,
    add_output_flag,
    add_time_flag,
    add_workers_flag,
)
from triortho._cli.inputs import add_matrix_flags
from triortho._cli.run_limits import run_for_at_most

# For each action: the module that holds its function `run_<action>`, and its summary.
_ACTIONS = {
    "add": ("add", "verify and store matrices, a public catalogue's JSON, or solve's JSON"),
    "list": ("read", "the stored codes beside the published values, and the bounds"),
    "show": ("show", "one code: its proofs, origin, recipe and matrix"),
    "replay": ("show", "rebuild a code from its recipe, and compare"),
    "check": ("upkeep", "verify everything again"),
    "update": ("upkeep", "give each entry what it lacks: seals, live qubits, an error model"),
    "merge": ("upkeep", "take in other catalogs, verifying each code anew"),
    "prune": ("upkeep", "delete each code that another dominates"),
    "export": ("publish", "CSV, a LaTeX table or grid, or the public catalogue's submission form"),
    "plot": ("publish", "a figure for print, as PDF, SVG or PNG"),
    "report": ("publish", "one static HTML page"),
}
_LISTINGS = ("list", "export", "plot", "report")
_FORM_FLAGS = {
    "name": "the contributor",
    "reference-key": "such as surname2026word",
    "reference-short": "such as 'Surname (2026)'",
    "reference-full": "the full bibliographic line",
    "method": "how the codes were found",
    "terms": "the terms of redistribution",
}
_CATALOG_HELP = (
    "the catalog (default: $TRIORTHO_CATALOG, else ./catalog, else to read the shipped one)"
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--catalog", metavar="DIR", help=_CATALOG_HELP)
    parser.set_defaults(shipped=False, total_time=None)
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    of = {}
    for name, (_, summary) in _ACTIONS.items():
        of[name] = actions.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        of[name].add_argument(
            "--catalog", metavar="DIR", default=argparse.SUPPRESS, help=_CATALOG_HELP
        )
        add_json_flag(of[name])
    for name in (*_LISTINGS, "show", "replay", "check"):
        of[name].add_argument("--shipped", action="store_true", help="read the package's catalog")
    for name in (*_LISTINGS, "merge"):
        of[name].add_argument(
            "--with-shipped", action="store_true", help="take the package's codes too"
        )
    for name in _LISTINGS:
        _add_filters(of[name], "any" if name == "report" else None)
    for name in (*_LISTINGS, "merge", "prune"):
        of[name].add_argument(
            "--by",
            default="n,rows,qubits,A_d",
            metavar="LIST",
            help="what a code must be no worse in to dominate another (default: %(default)s)",
        )
    for name in (*_LISTINGS, "add", "check", "update", "merge", "prune"):
        add_time_flag(of[name], "for each code that must be proved", DEFAULT_TIME_LIMIT)
        add_time_flag(of[name], "for the whole command", None, "--total-time")
        add_workers_flag(of[name])
        add_memory_flag(of[name])
    for name in ("add", "check", "update"):
        of[name].add_argument(
            "--confirm",
            action="store_true",
            help="prove each distance by two methods, and record it",
        )
    for name in ("show", "replay"):
        of[name].add_argument("name", metavar="NAME", help="an id, or [[n,k,d]]")
    add_time_flag(of["replay"], "for the whole replay", None)
    add_memory_flag(of["replay"])
    of["update"].add_argument(
        "--schedule", type=float, metavar="S", help="seek fewer live qubits for S seconds a code"
    )
    _configure_add(of["add"])
    _configure_merge(of["merge"])
    _configure_export(of["export"])
    add_output_flag(of["plot"], "the figure")
    of["plot"].add_argument(
        "--kind", choices=PLOTS, default=PLOTS[0], help="cost against k (default), or n against d"
    )
    add_output_flag(of["report"], "the page")
    of["report"].add_argument("--title", default="Triorthogonal codes", help="the page's heading")


def run(args: argparse.Namespace) -> int:
    module = importlib.import_module(f"{__name__}.{_ACTIONS[args.action][0]}")
    return run_for_at_most(args.total_time, lambda: getattr(module, f"run_{args.action}")(args))


def _add_filters(parser: argparse.ArgumentParser, gate: str | None) -> None:
    group = parser.add_argument_group("which codes; a RANGE is like 3, 3-5, 8-, ..5 or 1,4-6")
    group.add_argument(
        "--gate",
        metavar="G",
        default=gate,
        help=f"this gate, like CCZ or 2CS, or any (default: {gate or 'separate T states'})",
    )
    group.add_argument("-n", metavar="RANGE", help="this many columns")
    group.add_argument("-k", metavar="RANGE", help="this many output rows")
    group.add_argument("-d", metavar="RANGE", help="this proved distance")
    group.add_argument("--best", action="store_true", help="those that no other dominates")
    group.add_argument("--records", action="store_true", help="those below the published n")
    group.add_argument(
        "--gains",
        action="store_true",
        help="those better than a published code in n, rows, live qubits or A_d",
    )


def _configure_add(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a file, a stored code, or - for standard input"
    )
    add_matrix_flags(parser)
    parser.add_argument(
        "--max-n", type=int, metavar="N", help="skip a public catalogue's entries longer than N"
    )
    origin = parser.add_argument_group("where the codes came from")
    origin.add_argument("--method", metavar="TEXT", help="the steps, in words")
    origin.add_argument(
        "--command", dest="made_by", metavar="TEXT", help="the command that made it"
    )
    origin.add_argument("--seed", type=int, metavar="I", help="the seed of that command")
    origin.add_argument(
        "--parent", action="append", default=[], metavar="ID", help="a code it was built from"
    )


def _configure_merge(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sources", nargs="*", metavar="DIR", help="the catalogs to take in")
    parser.add_argument("--best", action="store_true", help="leave out dominated codes")
    parser.add_argument(
        "--trust-seals",
        action="store_true",
        help="the catalogs are your own: copy sealed claims without proving them again",
    )


def _configure_export(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=(*FORMATS, "submission"),
        help="default: latex for FILE.tex, submission for FILE.json, else csv",
    )
    add_output_flag(parser, "the export")
    parser.add_argument(
        "--columns",
        metavar="LIST",
        help=f"of {', '.join(COLUMNS)} (LaTeX's default: {','.join(DEFAULT_COLUMNS)})",
    )
    form = parser.add_argument_group("the fields of the submission form")
    for flag, meaning in _FORM_FLAGS.items():
        form.add_argument(f"--{flag}", metavar="TEXT", help=meaning)
