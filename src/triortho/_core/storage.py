"""What every stored file needs: an atomic write, a lock, a version, and fields of checked types."""

import contextlib
import errno
import fcntl
import json
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from triortho import __version__
from triortho._core.errors import InputError
from triortho._core.text import printable

# Some cluster file systems have no locks. 524 is the Linux kernel's own ENOTSUPP, which they leak.
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, 524)
_STALE_PAUSES = (0.0, 0.01, 0.1, 0.5)
_READ_SIZE = 1 << 16

_T = TypeVar("_T")


class Damaged(ValueError):
    """A stored file is cut, edited or not ours. The files beside it stay usable."""


class NewerFormat(InputError):
    """A later release wrote this. It is refused, never skipped as damaged."""


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace `path` in one step. A crash may leave a hidden ``.*.tmp`` file beside it."""
    data = printable(content).encode() if isinstance(content, str) else content
    if os.path.exists(path) and not os.path.isfile(path):
        # A pipe or a device must be written to, never replaced.
        Path(path).write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with open(scratch, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        scratch.unlink(missing_ok=True)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A stored file's content, even while another machine replaces the file."""
    return _despite_stale_handles(_read, path)


def _read(path: str | os.PathLike[str]) -> bytes:
    # Half the system calls of `open`, which tells in a catalog of thousands of files.
    descriptor = os.open(path, os.O_RDONLY)
    try:
        parts = []
        while part := os.read(descriptor, _READ_SIZE):
            parts.append(part)
        return b"".join(parts)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        os.close(descriptor)


def try_lock(path: str | os.PathLike[str]) -> int | None:
    """Lock `path`, creating it. Returns a descriptor to close, or None if another holds the lock.

    The system drops a lock when its holder dies, so none is ever stale. On a file system without
    locks every caller succeeds, so a lock may save work but must not be all that keeps data whole.
    """
    return _lock(path, os.O_RDWR | os.O_CREAT, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextlib.contextmanager
def locked(path: str | os.PathLike[str]) -> Iterator[None]:
    """Wait for the lock of `try_lock`, and hold it for the block."""
    descriptor = _lock(path, os.O_RDWR | os.O_CREAT, fcntl.LOCK_EX)
    if descriptor is None:
        raise OSError(errno.EACCES, "the file system refused a lock", os.fspath(path))
    try:
        yield
    finally:
        os.close(descriptor)


def is_locked(path: str | os.PathLike[str]) -> bool:
    """Whether anyone holds the lock now. This writes nothing."""
    try:
        descriptor = _lock(path, os.O_RDONLY, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except FileNotFoundError:
        return False
    if descriptor is not None:
        os.close(descriptor)
    return descriptor is None


def _lock(path: str | os.PathLike[str], flags: int, mode: int) -> int | None:
    def attempt() -> int | None:
        with contextlib.ExitStack() as on_failure:
            descriptor = os.open(path, flags, 0o666)
            on_failure.callback(os.close, descriptor)
            try:
                fcntl.flock(descriptor, mode)
            except OSError as error:
                if error.errno in (errno.EAGAIN, errno.EACCES):
                    return None
                if error.errno not in _NO_LOCKS:
                    raise OSError(error.errno, error.strerror, os.fspath(path)) from None
            on_failure.pop_all()
            return descriptor

    return _despite_stale_handles(attempt)


def _despite_stale_handles(open_and_use: Callable[..., _T], *args: object) -> _T:
    """NFS gives ESTALE for a file that another machine has replaced; opening it anew cures that."""
    for pause in _STALE_PAUSES:
        try:
            return open_and_use(*args)
        except OSError as error:
            if error.errno != errno.ESTALE:
                raise
        time.sleep(pause)
    return open_and_use(*args)


def refuse_newer(version: int, newest: int, what: object) -> None:
    """Raise `NewerFormat` if `what`, a path or a phrase, has a version above `newest`."""
    if version > newest:
        raise NewerFormat(
            f"{what} has format version {version}, from a newer triortho: release {__version__} "
            f"reads up to version {newest}; upgrade triortho"
        )


@dataclass(frozen=True)
class Format:
    """One kind of versioned JSON object.

    Attributes:
        newest: The highest version that this release reads.
        kind: If given, objects begin ``{"format": "triortho-KIND", "version": V}``. Otherwise they
            begin ``{"format_version": V}``.
    """

    newest: int
    kind: str | None = None

    def stamp(self, version: int = 1) -> dict[str, Any]:
        """The opening fields. Give the lowest version that can hold the content."""
        if self.kind is None:
            return {"format_version": version}
        return {"format": f"triortho-{self.kind}", "version": version}

    def check(self, fields: object, what: object) -> dict[str, Any]:
        """Return `fields`, or raise `Damaged` or `NewerFormat`."""
        if not isinstance(fields, dict) or (
            self.kind is not None and fields.get("format") != f"triortho-{self.kind}"
        ):
            raise Damaged(f"it is not a stored {self.kind or 'JSON object'}")
        key = "format_version" if self.kind is None else "version"
        refuse_newer(count(fields, key, 1), self.newest, what)
        return fields

    def read(self, path: str | os.PathLike[str]) -> dict[str, Any]:
        return self.check(load_json(read_bytes(path)), path)

    def write(
        self,
        path: str | os.PathLike[str],
        fields: dict[str, Any],
        *,
        version: int = 1,
        indent: int | None = None,
    ) -> None:
        write_atomically(path, json.dumps(self.stamp(version) | fields, indent=indent) + "\n")


def load_json(content: str | bytes) -> Any:
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise Damaged("its JSON is cut or malformed") from None


def count(fields: dict[str, Any], key: str, least: int = 0) -> int:
    value = fields.get(key)
    if type(value) is not int or value < least:
        raise Damaged(f"{key!r} must be a whole number of at least {least}")
    return value


def optional_count(fields: dict[str, Any], key: str, least: int = 0) -> int | None:
    return None if fields.get(key) is None else count(fields, key, least)


def typed(fields: dict[str, Any], key: str, kind: type[_T]) -> _T:
    value = fields.get(key)
    if not isinstance(value, kind):
        raise Damaged(f"{key!r} is missing or is not a {kind.__name__}")
    return value
