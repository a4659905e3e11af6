"""From a plan, and what its folder already holds, to the schedule of one run."""

import atexit
import os
import shutil
import sys
from collections import defaultdict
from pathlib import Path
from secrets import token_hex
from typing import Any, NamedTuple

from ..config.documents import Document
from ..config.errors import InputError
from ..config.loading import DEFAULT_STUDY, load_study, read_study, study_text
from .doctor import require
from .folder import write_text
from .kinds import part_of
from .launching import Launch, launch_of
from .owning import claim
from .planning import Plan, default_folder, plan_study
from .schedule import RUNS, Schedule
from .step import StepError
from .tasks import COMPILING, SOLVING, Task, result_file

_TINY = 30.0  # Seconds of work, in all, that are not worth a wait in the queue.
_MOST_READ_LOCALLY = 5000  # Cases.


class Work(NamedTuple):
    plan: Plan
    folder: Path
    due: list[str]  # The cases to solve.


def work_of(plan: Plan, folder: Path, launch: Launch) -> list[Work]:
    """That of the study itself, and then of its parts."""
    due = list(plan.with_rounds(folder).cases) if launch.solves_anew else plan.unfinished(folder)
    parts = (Work(part, folder / name, part.unfinished(folder / name)) for name, part in plan.parts.items())
    return [Work(plan, folder, due), *parts]


def _local_rules(plan: Plan, tasks: list[Task]) -> list[str]:
    """Kernels are compiled for the processor that runs them, so never here."""
    seconds: dict[str, float] = defaultdict(float)
    for task in tasks:
        seconds[task.rule] += task.cost.seconds if task.cost.ranks == 1 else _TINY
    tiny = [rule for rule in seconds if seconds[rule] < _TINY and rule not in (COMPILING, SOLVING)]
    return tiny + ["harvest_cases", "write_report"] * (len(plan.cases) <= _MOST_READ_LOCALLY)


def write_schedule(plan: Plan, folder: Path, due: list[str], launch: Launch) -> Path:
    """Gives its file. The folder of that file is the caller's to remove."""
    study, place = plan.study, RUNS / token_hex(4)
    write_text(folder / place / "study.yaml", study_text(study))
    tasks, unsolved = plan.tasks([case for case in due if case in plan.cases], folder), set(due)
    solved = [result_file(case) for case in plan.with_rounds(folder).cases if case not in unsolved]
    schedule = Schedule(
        str(place),
        launch,
        plan.package,
        study.solves,
        len(plan.cases or plan.given),
        plan.products,
        list(plan.surrogates) if study.solves else [],
        plan.surrogate_settings if study.solves and plan.surrogates else {},
        {name: part.version for name, part in plan.parts.items()},
        {"study": plan.study_hash, "cases": plan.cases_hash, "assessment": plan.assessment_version},
        plan.rounds_key if plan.is_adaptive else None,
        list(part_of(study.kind, "cases").RULES) if study.solves else [],
        _local_rules(plan, tasks),
        sorted(solved, key=lambda file: (folder / file).stat().st_mtime_ns)[-1:],
        [file for file in map(result_file, due) if (folder / file).exists()],
    )
    schedule.designed = schedule.add(tasks, folder)
    return schedule.write(folder)


def unfinished_parts(work: list[Work]) -> list[str]:
    """Their reports, which must be made again though they may be there."""
    return [str(part.folder.relative_to(work[0].folder) / "report.html") for part in work[1:] if part.due]


def schedule_from_config(config: dict[str, Any], configfiles: list[Path]) -> Path:
    """For a plain `snakemake`. The study is its config, and `out` in that names the folder."""
    from snakemake.exceptions import WorkflowError

    data = {name: value for name, value in config.items() if name != "out"}
    source = str(configfiles[-1]) if configfiles else DEFAULT_STUDY
    folder = Path(str(config.get("out") or default_folder(source)))
    try:
        if data and not configfiles:
            raise InputError("--config needs a study to change: give one with --configfile.")
        study = read_study(Document(source, data), Path(source).parent) if configfiles else load_study(source)
        plan, launch = plan_study(study, source), launch_of(sys.argv[1:], os.cpu_count() or 1, is_ours=False)
        launch.check_folder(folder)
        work = work_of(plan, folder, launch)
        if study.solves:
            require(part_of(study.kind, "cases").needs(plan.problems(work[0].due)), is_thorough=False)
        claim(folder, *plan.groups)
        for report in () if launch.is_dry else unfinished_parts(work):
            (folder / report).unlink(missing_ok=True)
        file = write_schedule(*work[0], launch)
    except (InputError, StepError) as error:
        raise WorkflowError(str(error)) from None
    except OSError as error:
        raise WorkflowError(f"{folder} cannot take the results: {error.strerror}.") from None
    atexit.register(shutil.rmtree, file.parent, ignore_errors=True)
    return file
