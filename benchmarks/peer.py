"""CalculiX's time for one increment of a deck."""

import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter


def run(deck: str) -> tuple[float, float, str]:
    """Seconds taken, the time increment, and what the deck printed."""
    with TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(deck)
        started, environment = perf_counter(), {**os.environ, "OMP_NUM_THREADS": "1"}
        log = subprocess.run(["ccx", "job"], cwd=folder, env=environment, capture_output=True, text=True).stdout
        seconds, printed = perf_counter() - started, Path(folder, "job.dat").read_text()
    increment = re.search(r"SELECTED time increment:\s*(\S+)", log)
    if not increment or "Job finished" not in log or "*ERROR" in log:
        raise RuntimeError(f"CalculiX failed:\n{log[-1000:]}")
    return seconds, float(increment[1]), printed


def seconds_per_increment(deck: Callable[[float], str], short: float, long: float) -> tuple[float, float, str]:
    """From two runs of these durations, so that reading the deck and setting up are not counted."""
    (first, increment, _), (second, _, printed) = run(deck(short)), run(deck(long))
    return (second - first) / ((long - short) / increment), increment, printed
