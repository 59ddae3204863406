"""Starting real batches, waiting on them, and making sure that nothing outlives them."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time

import psutil

PATIENCE = 120


def quick(seeds="[1, 2, 3]"):
    """Searches that end at once, each with the 15-qubit code."""
    return (
        '[[job]]\ncommand = "search"\nk = 1\nd = 3\nmax_n = 15\nfrom_scratch = true\n'
        f"time = 100\nseed = {seeds}\n"
    )


# No proved bound ends this search, and its first code comes quickly.
ENDLESS = '[[job]]\ncommand = "search"\nk = 9\nd = 3\nfrom_scratch = true\ntime = 3600\nseed = 1\n'
SMALL_SOLVE = '[[job]]\ncommand = "solve"\nk = 1\nd = 3\nrows = [4, 5]\nbackend = "cadical"\n'
ENDLESS_SOLVE = (
    '[[job]]\ncommand = "solve"\nk = 1\nd = 4\nrows = 10\nbackend = "cadical"\ntime = 3600\n'
)


def write_plan(folder, *tables, name="plan.toml"):
    path = folder / name
    path.write_text("\n".join(tables))
    return path


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return value


def results(out):
    """The bytes of each result file, by job id."""
    return {path.stem: path.read_bytes() for path in out.glob("jobs/[!.]*.json")}


def checkpoint(out):
    """The one checkpoint in the folder, or an empty one."""
    for path in out.glob("work/*/checkpoint.json"):
        with contextlib.suppress(FileNotFoundError):
            return json.loads(path.read_text())
    return {"seconds": 0, "attempts": 0, "finds": []}


def use_up_time(out, seconds=3599.5):
    """Make it as if the checkpointed job had run for that long."""
    (path,) = out.glob("work/*/checkpoint.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"seconds": seconds}))


def write_checkpoint(out, job_id, seconds):
    (out / "work" / job_id).mkdir(parents=True)
    fields = {"format_version": 1, "seconds": seconds, "attempts": 1, "finds": []}
    (out / "work" / job_id / "checkpoint.json").write_text(json.dumps(fields))


def counts(status):
    return status["done"], status["pending"], status["failed"]


class Session:
    """A command in a session of its own, by which its descendants are known even as orphans."""

    def __init__(self, *words, **options):
        self.process = subprocess.Popen(
            [str(word) for word in words],
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            text=True,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
        )

    def members(self):
        found = []
        for pid in psutil.pids():
            with contextlib.suppress(OSError, psutil.Error):
                if os.getsid(pid) == self.process.pid:
                    member = psutil.Process(pid)
                    if member.status() != psutil.STATUS_ZOMBIE:
                        found.append(member)
        return found

    def workers(self):
        """The Python processes that the command itself started."""
        found = []
        for member in self.members():
            with contextlib.suppress(psutil.Error):
                if member.ppid() == self.process.pid and "-P" in member.cmdline():
                    found.append(member)
        return found

    def finish(self):
        """The exit status, once the command and all its descendants have ended."""
        self.out, self.err = self.process.communicate(timeout=PATIENCE)
        wait_for(lambda: not self.members())
        assert "Traceback" not in (self.err or ""), self.err
        return self.process.returncode

    def kill_all(self):
        for member in self.members():
            with contextlib.suppress(psutil.Error):
                member.send_signal(signal.SIGKILL)
        self.process.communicate()


def batch_command(plan, out, *flags):
    return [sys.executable, "-m", "triortho", "batch", "run", plan, "--out", out, "--json", *flags]


@contextlib.contextmanager
def session(*words, **options):
    started = Session(*words, **options)
    try:
        yield started
    finally:
        started.kill_all()
