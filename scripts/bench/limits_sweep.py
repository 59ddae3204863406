"""Runs each command at the edge of its stated range, and holds it to its limits. Needs Linux.

python scripts/bench/limits_sweep.py [--time S] [--memory MB] [--only TEXT]

Each case runs twice. With --time, --total-time, --max-memory and --workers 1, as far as the command
has them, it must end within 2 s of its deadline, keep all its processes under the cap, keep one
thread busy, and show progress. With a long time limit, it must end within 2 s of a SIGTERM. A
refusal at once counts as kept.
"""

import argparse
import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import psutil

import triortho
from triortho._core.named import bh_family
from triortho._formats import matrix_text

GRACE_SECONDS = 2.0
GIVE_UP_SECONDS = 10.0
# When the first line of progress is due, if standard error is no terminal.
PROGRESS_SECONDS = 5.0
COMMAND = [sys.executable, "-m", "triortho"]
RESULTS = Path(__file__).parents[2] / "results"
# wide.txt is G(3330), with 9,998 columns, and gates.txt its restriction to 300CCZ. long.txt and
# deep.txt are the shipped codes with the most columns and with the highest distance. The catalog
# "own" is a copy of the shipped one, and in "edited" every seal is broken. log.txt is 90 MB of a
# solver's output.
CASES = """
search -k 200 -d 11
search -k 1000 -d 2
search -k 1 -d 19 --no-stored
search -k 100 -d 5 --from-scratch
search -k 1000 -d 3
search -k 500 -d 4 --minimize qubits
search --gate 20CCZ -d 8
search --gate 300CCZ -d 2
search --gate 50T+20CS+30CCZ -d 5
campaign --catalog new --max-k 1000 --max-d 19
solve -k 1 -d 4 --rows 10
solve -k 3 -d 5 --rows 12 --backend cpsat
solve -k 1 -d 5
encode -k 2 -d 5 --rows 10 --format cnf -o out
decode log.txt -k 1 --rows 15
decode answer.txt -k 1 --rows 15
recheck nine-rows
build chain 19 -o out
build chain 31 -o out
build bh 4000 -o out
build field 20 20 -o out
build sum wide.txt long.txt -o out
build concatenate long.txt [[15,1,3]] -o out
build shorten wide.txt 0 -o out
build lift long.txt 13 -o out
build find-punctures rm:3,10 150 6 -o out
build find-punctures rm:3,10 80 8 -o out
build find-punctures rm:3,12 280 6 -o out
build cyclic 24 9 -o out --catalog new
verify wide.txt
verify wide.csv
verify gates.txt
verify deep.txt --confirm
verify long.txt --x-distance
analyze wide.txt -p 0.001
analyze long.txt -p 0.001
plan -p 0.001 --target 1e-30 --protocols catalog --code wide.txt
plan -p 0.01 --target 1e-300 --max-rounds 30 --protocols catalog --minimize volume
schedule wide.txt
schedule long.txt
circuit wide.txt --format stim -o out
circuit wide.txt --format qasm2 --form recycled -o out
simulate wide.txt -p 0.001
simulate gates.txt -p 0.001
simulate long.txt -p 0.001 --shots 1000000000
export wide.txt -o out.json
equiv wide.txt mirrored.txt
catalog add wide.txt --catalog new
catalog add deep.txt --catalog new
catalog check --catalog own
catalog update --confirm --schedule 100 --catalog own
catalog merge edited --catalog new
catalog prune --catalog edited
catalog list --catalog edited
catalog export --catalog edited -o out.tex
catalog plot --catalog own -o out.pdf
catalog report --catalog own -o out.html
catalog replay [[183,4,6]] --shipped
batch run plan.toml --out new
"""


@dataclass
class Run:
    """What was seen of one process and its descendants."""

    status: int | None = None
    seconds: float = 0.0
    cpu: dict[int, float] = field(default_factory=dict)
    silent_seconds: float = 0.0
    memory: int = 0
    busy: list[int] = field(default_factory=list)
    errors: str = ""

    @property
    def cores(self) -> int:
        """The threads that wanted a core for a quarter of the run, whatever the machine's load."""
        return sorted(self.busy)[len(self.busy) * 3 // 4] if self.busy else 0

    def sample(self, top: psutil.Process) -> None:
        memory = busy = 0
        for process in [top, *top.children(recursive=True)]:
            with contextlib.suppress(psutil.Error, OSError):
                memory += process.memory_info().rss
                self.cpu[process.pid] = sum(process.cpu_times()[:2])
                for stat in Path(f"/proc/{process.pid}/task").glob("*/stat"):
                    busy += stat.read_bytes().rpartition(b") ")[2].startswith(b"R")
        self.memory = max(self.memory, memory)
        self.busy.append(busy)


def copy_catalog(target: Path, *, break_seals: bool) -> None:
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(triortho.shipped_catalog().path, target)
    for path in target.glob("codes/*.txt") if break_seals else ():
        path.write_text(path.read_text().replace('"seal": "', '"seal": "0'))


def watch(words: list[str], folder: Path, limit: float, *, signal: bool) -> Run:
    """Run to the end. At `limit` send SIGTERM if asked, and some time later give up."""
    shutil.rmtree(folder / "new", ignore_errors=True)
    for name in {"own", "edited"} & set(words):
        copy_catalog(folder / name, break_seals=name == "edited")
    run, began = Run(), time.monotonic()
    with tempfile.TemporaryFile() as errors:
        process = psutil.Popen(
            [*COMMAND, *words], cwd=folder, stdout=subprocess.DEVNULL, stderr=errors
        )
        try:
            while (status := process.poll()) is None and run.seconds < limit + GIVE_UP_SECONDS:
                with contextlib.suppress(psutil.Error):
                    run.sample(process)
                if signal and run.seconds >= limit:
                    process.terminate()
                    signal = False
                time.sleep(0.1)
                run.seconds = time.monotonic() - began
                if not os.fstat(errors.fileno()).st_size:
                    run.silent_seconds = run.seconds
        finally:
            if process.poll() is None:
                process.kill()
                process.wait()
        errors.seek(0)
        run.status, run.errors = status, errors.read().decode(errors="replace")
    return run


def with_limits(case: str, usage: str, limits: dict[str, object]) -> list[str]:
    flags = [(flag, str(value)) for flag, value in limits.items() if f"{flag} " in usage]
    return [*case.split(), *(word for pair in flags for word in pair)]


def faults(timed: Run, stopped: Run, seconds: float, megabytes: int) -> Iterator[str]:
    if timed.seconds > seconds + GRACE_SECONDS:
        yield "late"
    if timed.memory > megabytes << 20:
        yield "over the cap"
    if timed.cores > 1:
        yield "too many cores"
    if timed.silent_seconds > PROGRESS_SECONDS + GRACE_SECONDS:
        yield "no progress"
    if stopped.seconds > seconds + GRACE_SECONDS:
        yield "slow to stop"
    for run in timed, stopped:
        if run.status not in (0, 1, 2, 130, None) or "Traceback" in run.errors:
            yield f"status {run.status}: {run.errors.strip().splitlines()[-1:]}"


def write_inputs(folder: Path) -> None:
    wide, entries = bh_family(3330), triortho.shipped_catalog().entries()
    (folder / "wide.txt").write_text(matrix_text(wide))
    (folder / "gates.txt").write_text(matrix_text(triortho.build("restrict", wide, "300CCZ")))
    (folder / "wide.csv").write_text("".join(",".join(row) + "\n" for row in wide.to_rows()))
    (folder / "mirrored.txt").write_text("".join(row[::-1] + "\n" for row in wide.to_rows()))
    shutil.copy(max(entries, key=lambda entry: entry.n).path, folder / "long.txt")
    shutil.copy(max(entries, key=lambda entry: entry.d_lower).path, folder / "deep.txt")
    shutil.copytree(RESULTS / "exact" / "nine-rows", folder / "nine-rows")
    (folder / "log.txt").write_text("c 1024 conflicts\no 48\n" * 4_000_000)
    (folder / "answer.txt").write_text("".join(f"v {x}\n" for x in range(1, 1 << 15)))


def sweep(case: str, folder: Path, seconds: float, megabytes: int) -> bool:
    """Print one row of the table, and return whether every limit was kept."""
    help_words = [*COMMAND, *case.split(), "--help"]
    usage = subprocess.run(help_words, capture_output=True, text=True, check=True).stdout
    runs = []
    for limit, signal in (seconds, False), (3600.0, True):
        job = f'command = "search", k = 200, d = 11, time = {limit}, memory = {megabytes}'
        (folder / "plan.toml").write_text(f"job = [{{{job}}}]\n")
        limits: dict[str, object] = {"--time": limit, "--total-time": limit}
        limits |= {"--max-memory": megabytes, "--workers": 1}
        runs.append(watch(with_limits(case, usage, limits), folder, seconds, signal=signal))
    timed, stopped = runs
    found = list(faults(timed, stopped, seconds, megabytes))
    kept = f"refused: {timed.errors.strip().splitlines()[-1]}" if timed.status == 2 else "kept"
    cells = [
        f"`{case}`",
        f"{timed.seconds:.1f} ({sum(timed.cpu.values()):.1f})",
        f"{timed.memory >> 20}",
        f"{timed.cores}",
        f"{stopped.seconds - seconds:.1f}" if stopped.seconds > seconds else "ended first",
        "; ".join(found) or kept,
    ]
    print("|", " | ".join(cells), "|", flush=True)
    return not found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=float, default=8.0, help="seconds (default: 8)")
    parser.add_argument("--memory", type=int, default=400, help="MB (default: 400)")
    parser.add_argument("--only", nargs="+", default=[""], help="the cases that hold such a text")
    args = parser.parse_args()
    cases = [case for case in CASES.strip().splitlines() if any(t in case for t in args.only)]
    print("| Command | Seconds (CPU) | MB | Cores | Seconds to stop | Limits |")
    print("|---|--:|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as scratch:
        write_inputs(Path(scratch))
        kept = [sweep(case, Path(scratch), args.time, args.memory) for case in cases]
    return 0 if all(kept) else 1


if __name__ == "__main__":
    sys.exit(main())
