"""Runs Snakemake on a plan, and shows how far it is."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import IO

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from ..config.errors import InputError
from ..config.loading import study_text
from .folder import PRIVATE, ROOT, SURROGATE, claim, lock, write_text
from .planning import Plan, discard_unfinished
from .step import ERRORS, StepError, noting_errors

LOG = Path("logs/snakemake.log")
_LATER_STAGES = {
    "table.csv": "gathering the results",
    "surrogate.json": "fitting the surrogate",
    "summary.json": "working out the answer",
    "report.html": "writing the report",
}


def find_profile(profile: str) -> Path:
    """Snakemake's own places for a profile, and ours. A name that is in none is an error, never ignored."""
    user = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    for place in (Path(), user / "snakemake", Path("/etc/xdg/snakemake"), ROOT / "profiles"):
        if any((place / profile).glob("*.yaml")):
            return (place / profile).resolve()
    raise InputError(f"--profile {profile}: there is no such Snakemake profile, here or in {user / 'snakemake'}.")


def _command(plan: Plan, folder: Path, cores: int, extra: list[str]) -> list[str]:
    request = folder.resolve() / PRIVATE / "request.yaml"
    write_text(request, study_text(plan.study))
    # A copy of a folder may have lost Snakemake's records, without which it takes every file as up to date.
    is_unknown = (folder / "study.yaml").exists() and not any((folder / ".snakemake/metadata").glob("*"))
    forced = ["record_study", *["list_cases"] * plan.study.solves] * is_unknown
    forced += ["harvest_cases"] * bool((folder / "table.csv").exists() and plan.unfinished(folder))
    return [
        *(sys.executable, "-P", "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")),
        *("--configfile", str(PRIVATE / request.name), "--config", "out=.", "--cores", str(cores), "--nolock"),
        *(["--forcerun", *forced] if forced else []),
        "--force-use-threads",
        *extra,
    ]


def dry_run(plan: Plan, folder: Path, cores: int, extra: list[str]) -> int:
    command = _command(plan, folder, cores, ["--quiet", "rules", "--dry-run", *extra])
    return subprocess.run(command, cwd=folder, check=False).returncode


def run_plan(plan: Plan, folder: Path, cores: int, extra: list[str], held: IO[str], console: Console) -> None:
    """`held` is the folder's lock. Snakemake inherits it, so it lasts for as long as any of the run does."""
    due = {home: discard_unfinished(one, home) for one, home in plan.with_parts(folder)}
    waiting = {home / "cases" / case / "result.json" for home, cases in due.items() for case in cases}
    total = len(waiting)
    (folder / LOG).parent.mkdir(exist_ok=True)
    (folder / ERRORS).unlink(missing_ok=True)
    command = _command(plan, folder, cores, extra)
    with (folder / LOG).open("w") as log, _display(console, total) as show:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, pass_fds=[held.fileno()]
        )
        try:
            first: tuple[float, int] | None = None
            while not _has_ended(process):
                waiting = {result for result in waiting if not result.exists()}
                done = total - len(waiting)
                first = first or ((monotonic(), done) if done else None)
                words = "solving the studies of the zones" if plan.parts else _solving(first, done, total)
                show(done, words if waiting else _later_stage(plan, folder))
        except KeyboardInterrupt:
            process.send_signal(signal.SIGINT)
            process.wait()
            raise
    if process.returncode:
        causes = (folder / ERRORS).read_text("utf-8") if (folder / ERRORS).exists() else _tail(folder / LOG)
        raise StepError(f"The run failed.\n{causes.strip()}\nThe whole log is {folder / LOG}")


def run_part(plan: Plan, folder: Path, cores: int, log: str) -> None:
    """A study that another needs, from inside that one's run."""
    with Path(log).open("w", encoding="utf-8") as file, noting_errors(str(folder)):
        claim(folder)
        with lock(folder) as held:
            run_plan(plan.parts[str(folder)], folder, cores, [], held, Console(file=file, markup=False, soft_wrap=True))


def _has_ended(process: subprocess.Popen) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(0.5)
    return process.returncode is not None


def _tail(path: Path) -> str:
    return "\n".join(path.read_text("utf-8", errors="replace").splitlines()[-15:])


def _solving(first: tuple[float, int] | None, done: int, total: int) -> str:
    if first is None:
        return "meshing, compiling and solving"
    if done < first[1] + 3:
        return "solving"
    seconds = (monotonic() - first[0]) / (done - first[1]) * (total - done)
    return f"solving, about {seconds / 60:.0f} min left" if seconds > 90 else f"solving, about {seconds:.0f} s left"


def _later_stage(plan: Plan, folder: Path) -> str:
    if part := next((name for name in plan.parts if not (folder / name / "report.html").exists()), None):
        return f"finishing the study in {part}"
    rounds = plan.with_rounds(folder).rounds
    if plan.is_adaptive and not (rounds and rounds[-1]["stopped"]):
        return f"adaptive round {len(rounds)}: solving where the answer is in doubt" if rounds else "finding the doubt"
    skipped = {SURROGATE} - set(plan.surrogates) | (set() if plan.study.solves else {"table.csv"})
    due = (name for name in _LATER_STAGES if name not in skipped)
    return next((_LATER_STAGES[name] for name in due if not (folder / name).exists()), "finishing")


@contextmanager
def _display(console: Console, total: int) -> Iterator[Callable[[int, str], None]]:
    """A bar on a terminal. In a log, a line for each tenth of the solves and for each stage."""
    shown: set[tuple[int, str]] = set()

    def show(done: int, words: str) -> None:
        progress.update(task, completed=done, description=words)
        mark = 10 * done // max(total, 1), words.partition(",")[0]
        if not console.is_terminal and mark not in shown:
            console.print(f"{done}/{total} solved; {words}" if done < total else words)
        shown.add(mark)

    columns = BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("starting", total=total)
        yield show
