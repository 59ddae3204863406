"""``triortho plan``: the cheapest sequence of distillation rounds."""

import argparse
import re

from triortho._cli.common import (
    ANSWERED,
    NEGATIVE,
    add_json_flag,
    check_writable,
    print_json,
    progress_display,
)
from triortho._cli.distill_input import add_error_flag, refusing_negatively
from triortho._cli.matrix_input import add_matrix_flags, load_matrix
from triortho._distill.inputs import ASSUMPTIONS, check_probability, distillable_code
from triortho._distill.model import DEFAULT_SECONDS, ErrorModel, error_model
from triortho._distill.plan_text import plan_text, table_text
from triortho._distill.planner import DEFAULT_MAX_ROUNDS, Plan, gather_protocols, plan_targets
from triortho._distill.plots import picture_format, plot_costs, plot_errors
from triortho._distill.protocols import earlier_protocols, paper_protocols
from triortho._errors import InputError

_TABLE_ONE = "3:30"
_MAX_DIGITS = 300
_MAX_CURVES = 20


def configure(parser: argparse.ArgumentParser) -> None:
    add_error_flag(parser)
    goal = parser.add_mutually_exclusive_group(required=True)
    goal.add_argument("--target", type=float, metavar="EPS", help="the output error to reach")
    goal.add_argument(
        "--table",
        nargs="?",
        const=_TABLE_ONE,
        metavar="FROM:TO",
        help=f"one line for each target from 1e-FROM to 1e-TO (default: {_TABLE_ONE})",
    )
    parser.add_argument(
        "--protocols",
        choices=("paper", "catalog", "files"),
        help="the paper's (default), those and a catalog's codes, or only the files of --code",
    )
    parser.add_argument("--catalog", metavar="DIR", help="use this catalog, not the shipped one")
    parser.add_argument(
        "--code",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="offer these matrices too",
    )
    add_matrix_flags(parser)
    parser.add_argument(
        "--max-rounds",
        type=int,
        default=DEFAULT_MAX_ROUNDS,
        metavar="R",
        help="default: %(default)s",
    )
    parser.add_argument(
        "--time",
        type=float,
        default=DEFAULT_SECONDS,
        metavar="S",
        help="work to spend on each file of --code, in nominal seconds (default: %(default)g)",
    )
    parser.add_argument(
        "--plot", metavar="FILE", help="draw cost against accuracy (.png, .svg or .pdf)"
    )
    parser.add_argument(
        "--plot-errors",
        metavar="FILE",
        help="draw output error against input error, for the rounds chosen and the files",
    )
    add_json_flag(parser)


@refusing_negatively
def run(args: argparse.Namespace) -> int:
    _check_arguments(args)
    table_targets = _targets(args.table or _TABLE_ONE)
    files = _file_models(args)
    codes = {**_catalog_models(args), **files}
    protocols = gather_protocols(codes, paper=args.protocols != "files")
    columns: dict[str, list[Plan]] = {}
    if args.table is not None or args.plot:
        name = "these protocols" if codes else "the paper"
        other = (
            ("the paper", paper_protocols()) if codes else ("15 and 5 only", earlier_protocols())
        )
        for title, offered in ((name, protocols), other):
            columns[title] = plan_targets(args.p, table_targets, offered, args.max_rounds)
    if args.table is None:
        plans = plan_targets(args.p, [args.target], protocols, args.max_rounds)
        _print_plan(plans[0], args)
    else:
        plans = next(iter(columns.values()))
        _print_table(columns, args)
    if args.plot:
        plot_costs(columns, args.plot)
    if args.plot_errors:
        used = {label: protocols[label] for plan in plans for label in plan.rounds or ()}
        shown = files | used or earlier_protocols()
        plot_errors(dict(list(shown.items())[:_MAX_CURVES]), args.plot_errors)
    return ANSWERED if any(plan.rounds is not None for plan in plans) else NEGATIVE


def _check_arguments(args: argparse.Namespace) -> None:
    check_probability("p", args.p)
    if args.catalog is not None and args.protocols not in (None, "catalog"):
        raise InputError(f"--catalog cannot go with --protocols {args.protocols}")
    if args.protocols == "files" and not args.code:
        raise InputError("--protocols files needs --code FILE")
    for path in (args.plot, args.plot_errors):
        if path is not None:
            picture_format(path)
            check_writable(path)


def _targets(span: str) -> list[float]:
    match = re.fullmatch(r"(\d{1,3}):(\d{1,3})", span)
    if not match or not int(match[1]) <= int(match[2]) <= _MAX_DIGITS:
        raise InputError(
            f"--table takes two rising exponents up to {_MAX_DIGITS}, like 3:30, not {span!r}"
        )
    return [float(f"1e-{digits}") for digits in range(int(match[1]), int(match[2]) + 1)]


def _file_models(args: argparse.Namespace) -> dict[str, ErrorModel]:
    models = {}
    with progress_display() as progress:
        for path in dict.fromkeys(args.code):
            matrix = load_matrix(path, args)
            try:
                code = distillable_code(matrix)
            except InputError as error:
                raise type(error)(f"{path}: {error}") from None
            # A bare number would pass for one of the paper's labels.
            label = f"./{path}" if path.isdigit() else path
            models[label] = error_model(code, time_limit=args.time, progress=progress)
    return models


def _catalog_models(args: argparse.Namespace) -> dict[str, ErrorModel]:
    if args.protocols != "catalog" and args.catalog is None:
        return {}
    raise NotImplementedError


def _print_plan(plan: Plan, args: argparse.Namespace) -> None:
    if args.json:
        print_json(plan.to_json())
    else:
        print(plan_text(plan, args.max_rounds))


def _print_table(columns: dict[str, list[Plan]], args: argparse.Namespace) -> None:
    (_, plans), (name, baseline) = columns.items()
    if not args.json:
        print(table_text(plans, name, baseline))
        return
    rows = [
        {**plan.to_json(), "baseline_cost": other.cost}
        for plan, other in zip(plans, baseline, strict=True)
    ]
    print_json({"p": args.p, "baseline": name, "plans": rows, "error_model": ASSUMPTIONS})
