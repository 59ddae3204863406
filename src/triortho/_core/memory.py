"""How much memory a process holds."""

import mmap
import os


def resident_bytes(pid: int | None = None) -> int:
    """Of this process by default; 0 for one that has ended."""
    try:
        with open(f"/proc/{pid or 'self'}/statm", "rb") as file:
            return int(file.read().split()[1]) * mmap.PAGESIZE
    except OSError:
        # Late, since `search` and `verify` must run on Linux with no other package.
        import psutil

        try:
            return int(psutil.Process(pid or os.getpid()).memory_info().rss)
        except psutil.Error:
            return 0
