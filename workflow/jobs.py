"""The step that works through the tasks of one job."""

import fcntl
import json
import multiprocessing
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from . import step
from .tasks import COMPILING


def run_job(file: str, cores: int) -> None:
    """Each task has a process of its own, so one that crashes takes no other with it, and leaves no state behind."""
    tasks = json.loads(Path(file).read_bytes())
    # Ranks stay on this node. Inside a job step of one task, an MPI launcher that saw Slurm would ask it for more.
    for name in [name for name in os.environ if name.startswith(("SLURM_", "PMI_", "PMIX_"))]:
        del os.environ[name]
    for name in {task["step"].rpartition(".")[0] for task in tasks}:
        import_module(f".{name}", __package__)  # Once, for all the forks.
    if stopped := [task["log"] for task in tasks if not _ends_well(task, cores)]:
        raise step.StepError(
            f"{len(stopped)} of a job's {len(tasks)} tasks stopped. The first has the log {stopped[0]}"
        )


def _ends_well(task: dict[str, Any], cores: int) -> bool:
    sys.stdout.flush()
    process = multiprocessing.get_context("fork").Process(target=_work, args=(task, cores))
    process.start()
    process.join()
    if process.exitcode and process.exitcode < 0:
        cause = signal.strsignal(-process.exitcode)
        step.note_error(task["makes"][0], f"its process ended on a signal ({cause}). Is there enough memory?")
    return process.exitcode == 0


def _work(task: dict[str, Any], cores: int) -> None:
    (path := Path(task["log"])).parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as log:
        # The job of a run that was killed may still be at this task. Some shared file systems have no locks.
        with suppress(OSError):
            fcntl.flock(log, fcntl.LOCK_EX)
        if all(Path(file).exists() for file in task["makes"]):
            return
        log.truncate(0)
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())
        given = {"cores": cores} if "cores" in task["values"] else {}
        if status := step.run_step(task["step"], task["values"] | given):
            sys.exit(status)
        if task["rule"] == COMPILING:
            Path(task["makes"][0]).touch()
