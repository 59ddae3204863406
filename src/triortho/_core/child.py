"""Run a named function in a fresh process that can always be killed.

    with Child("package.module:function", 1, 2) as child:    # calls function(send, 1, 2)
        for message in child.messages(timeout=60):           # whatever it passed to send()
            ...
        if child.done:
            value = child.result()

The child imports neither the user's script nor modules from the current folder. What it prints
goes to a scratch file, whose end is quoted if it crashes. Ctrl-C reaches only the parent. It ends,
with all its own children, when it is closed or when the parent dies, even by SIGKILL.
"""

from __future__ import annotations

import contextlib
import importlib
import math
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path
from typing import Any

from triortho._core.errors import InputError, VerificationError
from triortho._core.memory import resident_bytes

Send = Callable[[Any], None]

_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from triortho._core.child import _serve; _serve(int(sys.argv[1]))"
)
# A thread could not do this, since solvers hold the GIL, and Linux's parent-death signal follows
# the thread that started the child. The read returns when the parent's end of the pipe closes.
_WATCHDOG = 'read line; kill -s KILL -- "-$1"'
_PASSED_ON = (InputError, VerificationError, MemoryError)
_LONGEST_WAIT = 3600.0
# macOS refuses RLIMIT_DATA or ignores it, so elsewhere than on Linux the parent watches instead.
_RLIMIT_BINDS = sys.platform == "linux"
_WATCH_SECONDS = 0.1


class ChildFailed(RuntimeError):
    """The child crashed, was killed, or raised an unexpected exception.

    Attributes:
        signal: The number of the signal that ended it, if one did.
    """

    signal: int | None = None


class Child:
    """One call of ``function(send, *args, **kwargs)`` in a process of its own.

    Args:
        function: ``"module:name"``. Arguments, messages and the return value are pickled.
        max_memory: A cap on the child's heap, in bytes.
    """

    def __init__(
        self, function: str, /, *args: Any, max_memory: int | None = None, **kwargs: Any
    ) -> None:
        self.done = False
        self._value: Any = None
        self._error: BaseException | None = None
        self._over_memory = False
        self._cleanup = contextlib.ExitStack()
        try:
            self._start()
            if max_memory is not None and not _RLIMIT_BINDS:
                self._watch_memory(max_memory)
                max_memory = None
            # A child that is already dead is reported by result().
            with contextlib.suppress(ConnectionError):
                self._connection.send((function, args, kwargs, max_memory))
        except BaseException:
            self._cleanup.close()
            raise

    def _start(self) -> None:
        self._log = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._connection, far_end = Pipe()
        self._cleanup.callback(self._connection.close)
        with far_end:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOTSTRAP, str(far_end.fileno()), *_module_path()],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                pass_fds=[far_end.fileno()],
                process_group=0,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            )
        self._cleanup.callback(_end_group, self._process)
        watchdog = subprocess.Popen(
            ["/bin/sh", "-c", _WATCHDOG, "triortho-watchdog", str(self.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )
        self._cleanup.callback(_end_group, watchdog)

    def _watch_memory(self, limit: int) -> None:
        def watch() -> None:
            while not over.wait(_WATCH_SECONDS):
                if resident_bytes(self.pid) > limit:
                    self._over_memory = True
                    self._signal(signal.SIGKILL)

        over = threading.Event()
        thread = threading.Thread(target=watch, daemon=True)
        thread.start()
        self._cleanup.callback(thread.join)
        self._cleanup.callback(over.set)

    @property
    def connection(self) -> Connection:
        """What `wait_for_any` waits on. Read it through `poll` only."""
        return self._connection

    @property
    def pid(self) -> int:
        return self._process.pid

    def post(self, message: Any) -> None:
        """Hand the child a message, which it takes with `from_parent`."""
        with contextlib.suppress(ConnectionError):
            self._connection.send(message)

    def pause(self) -> None:
        """Freeze the child, so that another can have its core. Do not poll it until `resume`."""
        self._signal(signal.SIGSTOP)

    def resume(self) -> None:
        self._signal(signal.SIGCONT)

    def _signal(self, number: int) -> None:
        if not self.done:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, number)

    def poll(self, timeout: float = 0.0) -> list[Any]:
        """Wait up to `timeout` seconds for news, and return the next message, if any, in a list."""
        if self.done or not self._connection.poll(min(max(timeout, 0.0), _LONGEST_WAIT)):
            return []
        try:
            kind, payload = self._connection.recv()
        except (EOFError, OSError):
            kind, payload = "error", self._cause_of_death()
        if kind == "message":
            return [payload]
        if kind == "error":
            self._error = payload
        else:
            self._value = payload
        self.done = True
        self._cleanup.close()
        return []

    def messages(self, timeout: float | None = None) -> Iterator[Any]:
        """Yield messages until the call ends (`done` is then true) or the time is up."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while not self.done:
            yield from self.poll(deadline - time.monotonic())
            if time.monotonic() >= deadline:
                return

    def result(self) -> Any:
        """Wait for the return value, dropping unread messages.

        Raises:
            InputError, VerificationError, MemoryError: The function raised it.
            ChildFailed: For any other way of not returning.
        """
        for _ in self.messages():
            pass
        if self._error is not None:
            raise self._error
        return self._value

    def close(self) -> None:
        """Kill the child and everything it started, and wait until it is gone."""
        if not self.done:
            self.done = True
            self._error = ChildFailed("the child process was stopped")
        self._cleanup.close()

    def __enter__(self) -> Child:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _cause_of_death(self) -> Exception:
        size = os.fstat(self._log.fileno()).st_size
        output = os.pread(self._log.fileno(), 400, max(size - 400, 0)).decode(errors="replace")
        self._cleanup.close()
        if self._over_memory:
            return MemoryError()
        status = self._process.returncode
        cause = f"ended with status {status}"
        if status < 0:
            cause = f"was ended by signal {-status} ({signal.strsignal(-status)})"
        last_words = output.strip().splitlines()[-1:]
        failure = ChildFailed(": ".join([f"the child process {cause}", *last_words]))
        failure.signal = -status if status < 0 else None
        return failure


def wait_for_any(children: Iterable[Child], timeout: float) -> list[Child]:
    """The running children whose `poll` has news, as soon as there is one or the time is up."""
    running = {child.connection: child for child in children if not child.done}
    ready = wait(list(running), min(max(timeout, 0.0), _LONGEST_WAIT)) if running else []
    return [child for connection, child in running.items() if connection in ready]


def from_parent(send: Send) -> Any:
    """In the child: wait for the next message that the parent gives to `Child.post`."""
    assert isinstance(send, _Sender)
    return send.connection.recv()


def _end_group(process: subprocess.Popen[bytes]) -> None:
    # Only this function reaps the leader, so the group's id cannot have been reused.
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    if process.stdin:
        process.stdin.close()


def _module_path() -> list[str]:
    """Our own import path, less the current folder and the folder of the user's script."""
    unwanted = {os.path.realpath(os.curdir)}
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    if script:
        unwanted.add(os.path.dirname(os.path.realpath(script)))
    path = [os.path.abspath(entry) for entry in sys.path if os.path.realpath(entry) not in unwanted]
    return [*path, str(Path(__file__).parents[2])]


class _Sender:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._lock = threading.Lock()

    def __call__(self, message: Any) -> None:
        self.send("message", message)

    def send(self, kind: str, payload: Any) -> None:
        with self._lock:
            self.connection.send((kind, payload))


def _serve(descriptor: int) -> None:
    os.set_inheritable(descriptor, False)
    sender = _Sender(Connection(descriptor))
    try:
        function, args, kwargs, max_memory = sender.connection.recv()
        if max_memory is not None:
            _cap_memory(max_memory)
        module, name = function.split(":")
        value = getattr(importlib.import_module(module), name)(sender, *args, **kwargs)
        sender.send("result", value)
    except _PASSED_ON as error:
        kind = next(kind for kind in _PASSED_ON if isinstance(error, kind))
        sender.send("error", kind(str(error)))
    except Exception as error:
        failure = ChildFailed(f"{type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())
        sender.send("error", failure)


def _cap_memory(size: int) -> None:
    import resource

    # Not RLIMIT_AS: it counts shared libraries and address space that threads merely reserve.
    _, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if hard != resource.RLIM_INFINITY:
        size = min(size, hard)
    with contextlib.suppress(ValueError, OSError, OverflowError):
        resource.setrlimit(resource.RLIMIT_DATA, (size, hard))
