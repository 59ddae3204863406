"""Jobs on a Dask scheduler. Assignments go out as tasks, and news comes back as Dask events.

Workers never see the batch folder: a solve's state files travel with the task and with its ticks.
"""

import asyncio
import dataclasses
import json
import logging
import math
import queue
import secrets
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from triortho import __version__
from triortho._batch.execution.attempt import STOP_SECONDS, Workers
from triortho._batch.execution.local import drain
from triortho._batch.execution.mirror import StateMirror, apply_state
from triortho._batch.job import Assignment, Event, Json
from triortho._core.errors import InputError

_CONNECT_SECONDS = 20
_IDLE_SECONDS = 2.0

# One stock for each Dask worker process.
_workers = Workers()


@dataclasses.dataclass
class _Task:
    future: Any
    begun: bool = False
    give_up_at: float = math.inf


class DaskExecutor:
    """A client of a scheduler that the user has started.

    Args:
        address: The scheduler's address, or its scheduler file.
        cores: How many to keep busy; None for as many as the cluster has threads.
    """

    def __init__(self, address: str, cores: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'triortho[dask]'") from None
        where = {"scheduler_file" if Path(address).is_file() else "address": address}
        try:
            self._client: Any = Client(**where, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        logging.getLogger("distributed.client").addFilter(_is_worth_showing)
        self._address = address
        self._cores = cores
        self._threads = 1
        self._next_count = 0.0
        self._topic = f"triortho-{secrets.token_hex(8)}"
        self._tasks: dict[int, _Task] = {}
        self._news: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._client.subscribe_topic(self._topic, lambda stamped: self._news.put(stamped[1]))

    def capacity(self) -> int:
        if self._cores is None and time.monotonic() >= self._next_count:
            self._require_scheduler()
            self._threads = sum(self._client.nthreads().values())
            self._next_count = time.monotonic() + 2.0
        # With no worker yet, one waiting task tells an adaptive cluster to grow.
        return self._cores or max(self._threads, 1)

    def start(self, ticket: int, assignment: Assignment) -> None:
        self._require_scheduler()
        state = StateMirror(assignment.state_dir).changes()
        future = self._client.submit(
            _run_task,
            _Order(__version__, self._topic, ticket, assignment, state),
            key=f"{self._topic}-{ticket}",
        )
        self._tasks[ticket] = _Task(future)

    def stop(self, ticket: int) -> None:
        task = self._tasks.get(ticket)
        if task is not None and task.give_up_at == math.inf:
            task.give_up_at = time.monotonic() + (STOP_SECONDS + 0.5 if task.begun else 0)
            task.future.release()

    def events(self, timeout: float) -> list[tuple[int, Event]]:
        news: list[tuple[int, Event]] = []
        for message in drain(self._news, timeout):
            ticket, fields = json.loads(message)
            task = self._tasks.get(ticket)
            if task is None:
                continue
            if fields is not None:
                self._report(news, ticket, Event(**fields))
            elif task.begun:
                # Dask has restarted the task from its old checkpoint. Start from the newest.
                self._report(news, ticket, Event("crashed", data={"cause": "its worker was lost"}))
            else:
                task.begun = True
        if not news:
            self._require_scheduler()
        for ticket, task in list(self._tasks.items()):
            if time.monotonic() >= task.give_up_at:
                self._report(news, ticket, Event("stopped"))
            elif task.give_up_at == math.inf and task.future.status in ("error", "cancelled"):
                self._report(news, ticket, Event("crashed", data={"cause": _cause(task.future)}))
        return news

    def close(self) -> None:
        # The scheduler cancels the tasks of a client that leaves.
        self._client.close()

    def _report(self, news: list[tuple[int, Event]], ticket: int, event: Event) -> None:
        news.append((ticket, event))
        if event.is_last:
            self._tasks.pop(ticket).future.release()

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise ConnectionError(
                f"the Dask scheduler at {self._address} was lost; finished work is kept"
            )


def _is_worth_showing(record: logging.LogRecord) -> bool:
    """Closing a client that is trying to reconnect logs the traceback of its cancellation."""
    return not (record.exc_info and record.exc_info[0] is asyncio.CancelledError)


def _cause(future: Any) -> str:
    if future.status == "cancelled":
        return "Dask cancelled it"
    error = future.exception()
    return f"on its Dask worker: {type(error).__name__}: {error}"


@dataclasses.dataclass(frozen=True)
class _Order:
    version: str
    topic: str
    ticket: int
    assignment: Assignment
    state: Json


def _run_task(order: _Order) -> None:
    """Runs in a thread of a Dask worker, and watches the process that does the work."""
    from distributed import get_worker

    if order.version != __version__:
        raise InputError(f"triortho is {__version__} there and {order.version} here")
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def send(event: Event | None) -> None:
        fields = dataclasses.asdict(event) if event else None
        worker.log_event(order.topic, json.dumps([order.ticket, fields]))

    def should_stop() -> bool:
        return task.state == "cancelled" or worker.status.name in ("closing", "closed")

    send(None)
    with tempfile.TemporaryDirectory(dir=worker.local_directory) as scratch:
        state_dir = scratch if order.assignment.state_dir else None
        apply_state(scratch, order.state)
        mirror = StateMirror(state_dir)

        def emit(event: Event) -> None:
            if event.kind != "find" and (changes := mirror.changes()):
                send(Event("state", event.seconds, changes))
            send(event)

        assignment = dataclasses.replace(order.assignment, state_dir=state_dir)
        emit(_workers.run(assignment, emit, should_stop))
    cleaner = threading.Timer(_IDLE_SECONDS, _workers.close_idle, [_IDLE_SECONDS / 2])
    cleaner.daemon = True
    cleaner.start()
