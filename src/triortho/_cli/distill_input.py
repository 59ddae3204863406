"""What the distillation commands share in taking a matrix and an input error."""

import argparse
import sys
from collections.abc import Callable
from functools import wraps

from triortho._cli.common import NEGATIVE, print_json
from triortho._cli.matrix_input import add_matrix_flags
from triortho._distill.inputs import NotTriorthogonal

Command = Callable[[argparse.Namespace], int]


def add_matrix_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a triorthogonal matrix; - for standard input")
    add_matrix_flags(parser)


def add_error_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-p", type=float, required=True, metavar="P", help="the error of each input state"
    )


def refusing_negatively(run: Command) -> Command:
    """A matrix that is not triorthogonal is a negative result, as in `verify`, not bad usage."""

    @wraps(run)
    def guarded(args: argparse.Namespace) -> int:
        try:
            return run(args)
        except NotTriorthogonal as error:
            print(f"triortho: {error}", file=sys.stderr)
            if getattr(args, "json", False):
                print_json({"triorthogonal": False})
            return NEGATIVE

    return guarded
