"""Timing a command."""

import os
import subprocess
import sys
import time
from pathlib import Path


def timed(label: str, *command: str | Path, folder: Path | None = None) -> None:
    """Print the wall time, and the peak memory of the command's largest process."""
    started = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{label} failed: {' '.join(map(str, command))}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{label}: {time.perf_counter() - started:.1f} s, {megabytes:.0f} MB", flush=True)
