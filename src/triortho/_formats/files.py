"""What is read from a file, or from standard input for ``-``, besides its matrix."""

import gzip
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from triortho._core.errors import InputError
from triortho._formats.decoding import decode_text, tidy, unpacked
from triortho._formats.facts import facts_in
from triortho._formats.rows import MAX_FILE_BYTES
from triortho._formats.text.squares import parse_squares

FileName = str | os.PathLike[str]


def source_name(path: FileName) -> str:
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def naming(path: FileName) -> Iterator[None]:
    """Put the file's name before the message of any fault in it."""
    try:
        yield
    except InputError as error:
        error.args = (f"{source_name(path)}: {error}",)
        raise


def read_bytes(path: FileName, most: int | None = None) -> bytes:
    """The content, within the size limit. Past `most` bytes, `MemoryError` is raised."""
    if path == "-":
        if sys.stdin is None:
            raise InputError("it is closed")
        return _read_limited(sys.stdin.buffer, 0, most)
    with open(path, "rb") as file:
        return _read_limited(file, os.fstat(file.fileno()).st_size, most)


def _read_limited(file: Any, known_size: int, most: int | None) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while (expected := max(size, known_size)) <= MAX_FILE_BYTES:
        if most is not None and expected > most:
            raise MemoryError
        chunk = file.read(known_size + 1 if known_size > size else 1 << 16)
        if not chunk:
            return b"".join(chunks)
        chunks.append(chunk)
        size += len(chunk)
    raise InputError("too large: the limit for a file is 1 GiB")


def read_text(path: FileName) -> str:
    """The text, in any usual encoding, gzipped or not, with ``\\n`` line ends."""
    with naming(path):
        return decode_text(unpacked(read_bytes(path)))


def read_start(path: FileName) -> str:
    """The first thousand characters or more of `read_text`, without the cost of the rest."""
    if path == "-" or not os.path.isfile(path):
        return read_text(path)
    with naming(path), open(path, "rb") as file:
        is_packed = file.peek(2).startswith(b"\x1f\x8b")
        try:
            return decode_text((gzip.GzipFile(fileobj=file) if is_packed else file).read(4096))
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"the gzip file is damaged: {error}") from None


def read_squares(path: FileName, size: int) -> list[list[list[int]]]:
    """The `size` x `size` matrices that stand one after another in a file."""
    text = read_text(path)
    with naming(path):
        return parse_squares(tidy(text), size)


def read_facts(path: FileName) -> dict[str, Any]:
    """The JSON comments of a matrix file, as one object. A binary file has none."""
    with naming(path):
        return parse_facts(read_bytes(path))


def parse_facts(content: str | bytes) -> dict[str, Any]:
    """`read_facts` for content that is at hand."""
    try:
        if isinstance(content, bytes):
            content = unpacked(content)
            if b"{" not in content:
                return {}
            if b"\0" not in content:  # The rows below the last fact need not be copied.
                content = content[: content.find(b"\n", content.rfind(b"}")) + 1 or None]
        return facts_in(decode_text(content))
    except InputError:
        return {}
