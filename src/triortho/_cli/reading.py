"""Reading a command's matrix within its limits. What may be large is parsed in a child."""

import os
import re
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from triortho._core.code import Code
from triortho._core.deadline import Deadline, OutOfMemory, OutOfTime
from triortho._core.errors import InputError, WrongGate
from triortho._core.limits import Progress
from triortho._formats import code_from_css, naming, parse_code, parse_facts, read_bytes

# A file that another process can open too, or else the content.
Source = Path | bytes
Found = tuple[Code, dict[str, Any]]

# Up to these sizes a file takes well under a second: any; compressed or YAML; plain.
_QUICK_BYTES, _QUICK_COSTLY_BYTES, _QUICK_PLAIN_BYTES = 1 << 18, 1 << 14, 1 << 26
_PLAIN_START = re.compile(rb"(?:#.*\n)*+[01\n]*+")
_SAMPLE_BYTES = 1 << 16
# Times the size of a file: the least that reading takes, and the most for a plain one with a fault.
_LEAST_COPIES, _MOST_PLAIN_COPIES = 1.2, 6
# Content from a pipe is held here, on its way to the child, and there.
_PIPED_COPIES = 4
_UNKNOWN = ("triorthogonal", "gate_holds", "gate", "n", "k", "d")


class NotReadInTime(WrongGate):
    """The time ran out before there was a matrix to judge."""


def open_source(path: str, deadline: Deadline) -> Source:
    """A pipe is read at once. Waiting for the program that fills it does not count as time."""
    is_descriptor = os.path.abspath(path).startswith(("/dev/fd/", "/dev/std", "/proc/"))
    with naming(path):
        if path != "-" and os.path.isfile(path) and not is_descriptor:
            if deadline.caps_memory:
                deadline.require_memory(_LEAST_COPIES * os.path.getsize(path), "reading it")
            return Path(path)
        most = deadline.max_memory // _PIPED_COPIES if deadline.caps_memory else None
        with deadline.paused():
            try:
                return read_bytes(path, most)
            except MemoryError:
                raise deadline.too_little_memory("reading it") from None


def read_sources(
    sources: Mapping[str, Source],
    options: Mapping[str, Any],
    deadline: Deadline,
    on_note: Callable[[str], None],
) -> Found:
    """The code of one ``matrix`` or of ``hx`` and its partners, and the facts that came with it."""
    try:
        if all(_is_quick(source, deadline) for source in sources.values()):
            return _read(sources, options, on_note, deadline)
        return _read_in_child(sources, options, deadline, on_note)
    except OutOfTime as stop:
        message = f"undecided: the time ran out while {stop}"
        raise NotReadInTime(message, dict.fromkeys(_UNKNOWN)) from None
    except (OutOfMemory, MemoryError):
        raise deadline.too_little_memory("reading it") from None


def content_of(source: Source) -> bytes:
    return source if isinstance(source, bytes) else read_bytes(source)


def is_small(source: Source) -> bool:
    """Whether any reader is done with it in well under a second."""
    size, start = _size_and_start(source)
    is_costly = start.startswith((b"\x1f\x8b", b"PK")) or b"- " in start
    return size <= (_QUICK_COSTLY_BYTES if is_costly else _QUICK_BYTES)


def _size_and_start(source: Source) -> tuple[int, bytes]:
    if isinstance(source, bytes):
        return len(source), source[:_SAMPLE_BYTES]
    with source.open("rb") as file:
        return os.fstat(file.fileno()).st_size, file.read(_SAMPLE_BYTES)


def _is_quick(source: Source, deadline: Deadline) -> bool:
    if is_small(source):
        return True
    size, start = _size_and_start(source)
    most_plain = min(_QUICK_PLAIN_BYTES, deadline.max_memory // _MOST_PLAIN_COPIES)
    return size <= most_plain and bool(_PLAIN_START.fullmatch(start))


def _read(
    sources: Mapping[str, Source],
    options: Mapping[str, Any],
    on_note: Callable[[str], None],
    progress: Progress | None,
) -> Found:
    options = {**options, "on_note": on_note, "progress": progress}
    if (source := sources.get("matrix")) is None:
        return code_from_css(sources["hx"], sources.get("hz"), lx=sources.get("lx"), **options), {}
    content = content_of(source)
    return parse_code(content, **options), parse_facts(content)


def _read_in_child(
    sources: Mapping[str, Source],
    options: Mapping[str, Any],
    deadline: Deadline,
    on_note: Callable[[str], None],
) -> Found:
    from triortho._core.bounded import call_in_child

    held = sum(len(source) for source in sources.values() if isinstance(source, bytes))
    answer: tuple[list[str], Found | Exception] = call_in_child(
        f"{__name__}:_serve",
        sources,
        options,
        deadline=time.monotonic() + deadline.seconds_left,
        max_memory=deadline.max_memory - held if deadline.caps_memory else None,
        progress=deadline.progress,
        doing="reading the matrix",
    )
    notes, outcome = answer
    for note in notes:
        on_note(note)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _serve(
    send: object, sources: Mapping[str, Source], options: Mapping[str, Any]
) -> tuple[list[str], Found | Exception]:
    """A fault is returned, so that it keeps its type, its facts and the notes before it."""
    notes: list[str] = []
    try:
        return notes, _read(sources, options, notes.append, None)
    except (InputError, OSError) as error:
        return notes, error
