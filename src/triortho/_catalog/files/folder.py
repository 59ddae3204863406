"""The files of a catalog: reading them, and writing them atomically under one lock."""

import json
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from triortho._catalog.bounds import Bound, parse_bound
from triortho._catalog.entry import Entry
from triortho._catalog.files.code_file import parse_entry
from triortho._core.errors import InputError
from triortho._core.storage import Damaged, Format, load_json, locked, read_bytes, write_atomically

SUFFIXES = {"codes": ".txt", "bounds": ".json", "models": ".json"}
SHIPPED = Path(__file__).parents[2] / "_shipped"

_FORMAT = Format(1, "catalog")
_MARKER = "catalog.json"
_GIT_FILES = {".gitattributes": "* merge=union\n", ".gitignore": ".lock\n.*.tmp\n"}
_SHAPE = re.compile(r"n(\d+)-k(\d+)-r(\d+)-")
_READ_AHEAD = 100

_T = TypeVar("_T")


class CatalogFolder:
    """Owns ``catalog.json``, ``codes/``, ``bounds/`` and ``models/``, and touches nothing else.

    Attributes:
        damaged: For each file that a read has skipped, the cause.
        doubted: For each file with a claim that a new proof did not bear out, the cause.
    """

    def __init__(self, path: Path) -> None:
        self.path, self._root = path, f"{path}/"
        self.damaged: dict[str, str] = {}
        self.doubted: dict[str, str] = {}
        self._bounds: dict[str, Bound | None] = {}
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file; a catalog is a folder")
        self._has_marker()

    def exists(self) -> bool:
        return (self.path / _MARKER).is_file() or (self.path / "codes").is_dir()

    def require(self) -> None:
        if not self.exists():
            raise InputError(f"there is no catalog in {self.path}; 'catalog add' starts one")

    def names(self, part: str, prefix: str = "") -> list[str]:
        suffix = SUFFIXES[part]
        try:
            files = os.listdir(self.path / part)
        except FileNotFoundError:
            return []
        ours = [file for file in files if file.startswith(prefix) and file.endswith(suffix)]
        return sorted([file.removesuffix(suffix) for file in ours if file[0] != "."])

    def shapes(self) -> list[tuple[str, int, int, int]]:
        """The name, n, k and rows of each code, without opening a file."""
        matches = filter(None, map(_SHAPE.match, self.names("codes")))
        return [(m.string, int(m[1]), int(m[2]), int(m[3])) for m in matches]

    def holds(self, name: str) -> bool:
        return (self.path / "codes" / f"{name}.txt").exists()

    def entry(self, name: str) -> Entry | None:
        return self.read("codes", name, lambda content: parse_entry(content, name, self.path))

    def entries(self, prefix: str = "") -> list[Entry]:
        names, entries = self.names("codes", prefix), []
        # Parsing is a fifth faster when no system call comes between two files.
        for start in range(0, len(names), _READ_AHEAD):
            some = names[start : start + _READ_AHEAD]
            for name, content in [(name, self._content("codes", name)) for name in some]:
                try:
                    if content is not None:
                        entries.append(parse_entry(content, name, self.path))
                except Damaged as error:
                    self.damaged[_file("codes", name)] = str(error)
        return entries

    def bound(self, name: str) -> Bound | None:
        file = f"{self.path}/bounds/{name}.json"
        return self.read("bounds", name, lambda content: parse_bound(content, name, file))

    def bounds(self) -> list[Bound]:
        return [bound for name in self.names("bounds") if (bound := self.bound(name))]

    def bounds_refuted_by(self, entry: Entry) -> list[Bound]:
        # A bound's name is a hash of its claim, so each file needs reading only once.
        known = self._bounds
        self._bounds = {name: known.get(name) or self.bound(name) for name in self.names("bounds")}
        return [bound for bound in self._bounds.values() if bound and bound.is_refuted_by(entry)]

    def read(self, part: str, name: str, parse: Callable[[bytes], _T]) -> _T | None:
        """The parsed file, or None if it is absent or damaged."""
        content = self._content(part, name)
        try:
            return None if content is None else parse(content)
        except Damaged as error:
            self.damaged[_file(part, name)] = str(error)
            return None

    def _content(self, part: str, name: str) -> bytes | None:
        file = _file(part, name)
        self.damaged.pop(file, None)
        try:
            return read_bytes(self._root + file)
        except FileNotFoundError:
            pass
        except (IsADirectoryError, PermissionError) as error:
            self.damaged[file] = error.strerror or str(error)
        return None

    def write(self, part: str, name: str, content: str) -> None:
        """Call this inside `locked`."""
        write_atomically(self.path / _file(part, name), content)
        self.damaged.pop(_file(part, name), None)

    def remove(self, part: str, name: str) -> None:
        (self.path / _file(part, name)).unlink(missing_ok=True)

    def create(self) -> None:
        with self.locked():
            pass

    def warnings(self) -> list[str]:
        skipped = [f"skipped {file}: {cause}" for file, cause in self.damaged.items()]
        return skipped + [f"{file}: {cause}" for file, cause in self.doubted.items()]

    @property
    def is_shipped(self) -> bool:
        return os.path.abspath(self.path) == os.path.abspath(SHIPPED)

    def check_writable(self) -> None:
        if self.is_shipped:
            raise InputError("the shipped catalog is read-only; merge it into a folder of your own")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Make the folder if need be, and keep other writers out. Death releases the lock."""
        self.check_writable()
        (self.path / "codes").mkdir(parents=True, exist_ok=True)
        with locked(self.path / "codes" / ".lock"):
            if not self._has_marker():
                self._lay_out()
            for part in SUFFIXES:
                (self.path / part).mkdir(exist_ok=True)
            yield

    def _has_marker(self) -> bool:
        marker = self.path / _MARKER
        with suppress(FileNotFoundError, NotADirectoryError):
            try:
                fields = load_json(read_bytes(marker))
            except Damaged:
                return False
            try:
                return bool(_FORMAT.check(fields, marker))
            except Damaged:
                raise InputError(f"{marker} is not triortho's; choose another folder") from None
        return False

    def _lay_out(self) -> None:
        for part in SUFFIXES:
            (self.path / part).mkdir(exist_ok=True)
            for name, content in _GIT_FILES.items():
                if not (self.path / part / name).exists():
                    write_atomically(self.path / part / name, content)
        write_atomically(self.path / _MARKER, json.dumps(_FORMAT.stamp()) + "\n")


def _file(part: str, name: str) -> str:
    return f"{part}/{name}{SUFFIXES[part]}"
