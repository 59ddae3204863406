"""Locks, versions and reads, also on the file systems of clusters."""

import errno
import fcntl
import os

import pytest

from triortho._core import storage
from triortho._core.storage import Damaged, Format, NewerFormat, is_locked, locked, try_lock


def failing(monkeypatch, owner, name, real, numbers):
    """Make a call fail with each of these error numbers in turn, then work."""
    left = list(numbers)

    def call(*args, **kwargs):
        if left:
            number = left.pop(0)
            raise OSError(number, os.strerror(number))
        return real(*args, **kwargs)

    monkeypatch.setattr(owner, name, call, raising=False)


def test_a_lock_keeps_others_out_until_it_is_closed(tmp_path):
    path = tmp_path / "lock"
    assert not is_locked(path) and not path.exists()
    with locked(path):
        assert is_locked(path) and try_lock(path) is None
    descriptor = try_lock(path)
    assert is_locked(path)
    os.close(descriptor)
    assert not is_locked(path)


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, 524])
def test_a_file_system_without_locks_lets_everyone_in(tmp_path, monkeypatch, number):
    failing(monkeypatch, fcntl, "flock", fcntl.flock, [number] * 3)
    with locked(tmp_path / "lock"):
        os.close(try_lock(tmp_path / "lock"))
        assert not is_locked(tmp_path / "lock")


def test_a_stale_handle_is_opened_anew(tmp_path, monkeypatch):
    path = tmp_path / "file"
    path.write_bytes(b"whole")
    failing(monkeypatch, os, "read", os.read, [errno.ESTALE] * 2)
    assert storage.read_bytes(path) == b"whole"
    failing(monkeypatch, fcntl, "flock", fcntl.flock, [errno.ESTALE] * 2)
    with locked(path):
        assert is_locked(path)


def test_any_other_failure_of_a_lock_names_the_file(tmp_path, monkeypatch):
    failing(monkeypatch, fcntl, "flock", fcntl.flock, [errno.EIO])
    with pytest.raises(OSError, match="the-lock"):
        try_lock(tmp_path / "the-lock")


@pytest.mark.parametrize("kind", [None, "bound"])
def test_a_newer_version_is_refused_and_a_cut_file_is_damaged(tmp_path, kind):
    path = tmp_path / "file.json"
    Format(2, kind).write(path, {"n": 15}, version=2)
    assert Format(2, kind).read(path)["n"] == 15
    with pytest.raises(NewerFormat, match="upgrade triortho"):
        Format(1, kind).read(path)
    with pytest.raises(Damaged):
        Format(2, "model").read(path)
    path.write_text(path.read_text()[:-3])
    with pytest.raises(Damaged):
        Format(2, kind).read(path)
