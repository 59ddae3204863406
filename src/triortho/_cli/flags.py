"""The flags that several commands share."""

import argparse

from triortho._core.errors import InputError
from triortho._core.gate import Gate
from triortho._core.limits import parse_seconds
from triortho._core.standard_basis import as_gate


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def add_output_flag(parser: argparse.ArgumentParser, what: str = "the matrix") -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help=f"write {what} to FILE")


def add_workers_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, metavar="W", help="cores to use (default: all)")


def add_time_flag(
    parser: argparse.ArgumentParser, meaning: str, default: float | None, flag: str = "--time"
) -> None:
    def seconds(text: str) -> float:
        try:
            return parse_seconds(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    shown = "no limit" if default is None else f"{default:g}"
    parser.add_argument(
        flag,
        type=seconds,
        default=default,
        metavar="S",
        help=f"{meaning}; seconds, or like 30m, 8h, inf (default: {shown})",
    )


def add_memory_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-memory", default="2G", metavar="SIZE", help="for the whole run (default: 2G)"
    )


def add_gate_flags(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    """``-k`` or ``--gate``: what the outputs are to be. `wanted_gate` reads them."""
    either = parser.add_mutually_exclusive_group(required=required)
    either.add_argument("-k", type=int, help="the number of T outputs")
    either.add_argument("--gate", metavar="G", help="a gate, like CCZ, 2CS, T+CCZ or 012+034")


def wanted_gate(args: argparse.Namespace) -> Gate:
    return as_gate(args.k if args.gate is None else args.gate)


def add_error_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-p", type=float, required=True, metavar="P", help="the error of each input state"
    )
