"""How every command takes a matrix."""

import argparse

from triortho._code import Code
from triortho._formats import read_code


def add_matrix_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that steer the reader."""


def load_matrix(path: str, args: argparse.Namespace) -> Code:
    return read_code(path)
