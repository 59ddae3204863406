"""The flags that state a problem, for solve, encode and decode."""

import argparse


def add_problem_flags(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    parser.add_argument("-k", type=int, required=required, help="output rows")
    parser.add_argument(
        "--rows", type=int, required=required, metavar="M", help="most rows, outputs included"
    )
    parser.add_argument(
        "-d", type=int, default=2 if required else None, help="least distance (default: 2)"
    )
    parser.add_argument("--max-n", type=int, metavar="N", help="most columns")
