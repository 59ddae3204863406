"""Reading matrices."""

import os
import sys
from pathlib import Path
from typing import Any

from triortho._code import Code
from triortho._errors import InputError


def parse_code(content: str | bytes) -> Code:
    """Read a matrix from the content of a file."""
    text = content.decode() if isinstance(content, bytes) else content
    lines = [row for line in text.splitlines() if (row := line.partition("#")[0].strip())]
    if len({len(line) for line in lines}) != 1 or set("".join(lines)) - set("01"):
        raise InputError("expected rows of 0 and 1, all of one length")
    return Code(tuple(int(line[::-1], 2) for line in lines), len(lines[0]))


def read_code(path: str | os.PathLike[str]) -> Code:
    """Read a matrix from a file, or from standard input for ``-``."""
    return parse_code(sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes())


def as_code(matrix: Any) -> Code:
    """Turn whatever the API accepts as a matrix into a `Code`."""
    if isinstance(matrix, Code):
        return matrix
    return parse_code("\n".join("".join(str(int(x)) for x in row) for row in matrix))
