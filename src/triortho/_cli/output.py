"""What the commands print: exit codes, results and progress."""

import argparse
import io
import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, Protocol, TypeVar

from triortho._core.errors import InputError, Interrupted
from triortho._core.limits import Progress
from triortho._core.storage import write_atomically
from triortho._core.text import printable

ANSWERED = 0
NEGATIVE = 1
BAD_INPUT = 2
FAULT = 3
INTERRUPTED = 130

_BAR_WIDTH = 20
_PLAIN_LINE_SECONDS = 30.0
_ITEMS_AT_ONCE = 50


class _HasJson(Protocol):
    def to_json(self) -> dict[str, Any]: ...


_Result = TypeVar("_Result")
_Report = TypeVar("_Report", bound=_HasJson)


def run_with_progress(call: Callable[[Progress], _Result]) -> tuple[_Result, bool]:
    """A long call's result, or the partial one that Ctrl-C leaves; and whether Ctrl-C ended it."""
    try:
        with progress_display() as progress:
            return call(progress), False
    except Interrupted as stop:
        return stop.result, True


def run_and_report(
    args: argparse.Namespace,
    call: Callable[[Progress], _Report],
    lines: Callable[[_Report], list[str]],
    status: Callable[[_Report], int] = lambda report: ANSWERED,
) -> int:
    """Run a long call, print its report, whole or partial, and return the exit status."""
    report, interrupted = run_with_progress(call)
    if args.json:
        print_json(report.to_json())
    else:
        print("\n".join(lines(report)))
    return INTERRUPTED if interrupted else status(report)


def print_json(fields: Mapping[str, object]) -> None:
    print(json.dumps(fields, allow_nan=False))


def print_json_list(key: str, items: Iterator[object], rest: Mapping[str, object]) -> None:
    """`print_json` of ``{key: [*items], **rest}``, without holding all the items at once."""
    opening, separator = f"{{{json.dumps(key)}: [", ""
    sys.stdout.write(opening)
    while some := list(islice(items, _ITEMS_AT_ONCE)):
        sys.stdout.write(separator + json.dumps(some, allow_nan=False, check_circular=False)[1:-1])
        separator = ", "
    print(json.dumps({key: [], **rest}, allow_nan=False).removeprefix(opening))


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a table, with its columns padded."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    ]


def check_writable(path: str | None) -> None:
    """Refuse a bad output path before the long work whose result it would lose."""
    if path is None or path == "-":
        return
    folder = os.path.dirname(path) or "."
    if not path or os.path.isdir(path):
        raise InputError(f"cannot write to {path!r}: it is not a file name")
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: there is no folder {folder}")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def write_output(path: str | None, content: str | bytes) -> None:
    """Write to the file, or to standard output for None and ``-``.

    Only a terminal gets the locale's encoding, so that ``> FILE`` and ``-o FILE`` agree.
    """
    if path is not None and path != "-":
        write_atomically(path, content)
    elif isinstance(content, str) and (
        sys.stdout.isatty() or not isinstance(sys.stdout, io.TextIOWrapper)
    ):
        sys.stdout.write(content)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(
            printable(content).encode() if isinstance(content, str) else content
        )


def is_rewritable(path: str | None) -> bool:
    """Whether the output is a file, which can hold each better result in turn, unlike a pipe."""
    return path is not None and path != "-" and (os.path.isfile(path) or not os.path.exists(path))


def deliver_matrix(args: argparse.Namespace, text: str) -> None:
    """Write a result to ``-o``. If there is none, or it fails, standard output has the matrix."""
    to_stdout = args.output in (None, "-")
    try:
        if not to_stdout:
            write_output(args.output, text)
    except OSError:
        to_stdout = True
        raise
    finally:
        if to_stdout and not args.json:
            write_output(None, text)


@contextmanager
def progress_display() -> Iterator[Progress]:
    """Progress on standard error: a bar on a terminal, rare plain lines elsewhere."""
    terminal = sys.stderr.isatty()
    due = time.monotonic() + (0.3 if terminal else 5.0)

    def show(message: str, fraction: float | None) -> None:
        nonlocal due
        if time.monotonic() < due:
            return
        due = time.monotonic() + (0.1 if terminal else _PLAIN_LINE_SECONDS)
        if not terminal:
            print(message, file=sys.stderr, flush=True)
            return
        if fraction is not None:
            filled = round(_BAR_WIDTH * min(max(fraction, 0.0), 1.0))
            message = f"[{'#' * filled:-<{_BAR_WIDTH}}] {message}"
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{message[:width]}\x1b[K", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if terminal:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


@contextmanager
def showing(message: str) -> Iterator[None]:
    """Progress for a stage that cannot report its own."""
    over = threading.Event()
    with progress_display() as progress:

        def tick() -> None:
            while not over.wait(0.1):
                progress(message, None)

        thread = threading.Thread(target=tick, daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()
