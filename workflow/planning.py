"""From a study to its cases."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..config.designs import read_axes
from ..config.documents import Document
from ..config.errors import InputError
from ..config.loading import read_study
from ..config.problems import failed_checks
from ..config.study import Study, Values
from ..surrogate.designs import design_points
from ..surrogate.model import FEWEST_CASES
from .folder import case_result, claim, digest
from .kinds import package_of, part_of


@dataclass(frozen=True)
class Case:
    inputs: dict[str, Any]  # The value of each key that the study varies.
    problem: dict[str, Any]  # All that the solver is told.


@dataclass(frozen=True)
class Plan:
    study: Study
    varied: list[str]
    idle: list[str]  # Keys that a design varies, but that change no solve.
    cases: dict[str, Case]

    @property
    def package(self) -> str:
        return package_of(self.study.kind)

    @property
    def has_surrogate(self) -> bool:
        return len(self.cases) >= FEWEST_CASES

    @cached_property
    def listing(self) -> dict[str, Any]:
        leaves = self.study.leaves()
        units = {name: physical.dimension.si if (physical := leaves[name].physical) else "" for name in self.varied}
        return {"units": units, "cases": {name: case.inputs for name, case in self.cases.items()}}

    @property
    def study_hash(self) -> str:
        return digest([self.study.as_written(), self.cases_hash])

    @property
    def cases_hash(self) -> str:
        return digest([self.listing, list(self.cases)])

    @property
    def surrogate_settings(self) -> dict[str, Any]:
        hidden_units = self.study.values()["surrogate.hidden_units"]
        return {"kind": self.study.kind, "hidden_units": hidden_units, "seed": self.study.seed}

    def unfinished(self, folder: Path) -> list[str]:
        """Cases with no result, a damaged one, or one that lacks the fields that are now asked for."""
        wants_fields = self.study.values()["output.fields"]

        def finished(case: str) -> bool:
            result = case_result(folder, case)
            if result is None or result["status"] != "solved":
                return result is not None
            return not wants_fields or (folder / "cases" / case / "fields.vtu").exists()

        return [case for case in self.cases if not finished(case)]


def case_of(study: Study, values: Values) -> tuple[str, dict[str, Any]]:
    """The name of a case, and its problem."""
    kind = part_of(study.kind, "cases")
    problem = kind.problem_of(study.resolve(values))
    return digest([problem, kind.solver_version()]), problem


def plan_study(study: Study, source: str = "the study") -> Plan:
    """Raises InputError if a design asks for a case that cannot be."""
    nominal, leaves = study.values(), study.leaves()
    points: list[dict[str, Any]] = [] if study.designs else [{}]
    faults: dict[tuple[int, str], str] = {}
    for index, design in enumerate(study.designs):
        for point in design_points(design.method, read_axes(leaves, design), design.count, study.seed):
            points.append(point)
            for name, words in failed_checks(type(study), nominal | point):
                faults.setdefault((index, name), f"{source}: in a case of designs.{index}, {name} {words}.")
    if faults:
        raise InputError("\n".join(faults.values()))

    named = list(dict.fromkeys(name for point in points for name in point))
    idle = [name for name in named if _changes_nothing(study, nominal, points, name)]
    varied = [name for name in named if name not in idle]
    cases: dict[str, Case] = {}
    for point in points:
        resolved = study.resolve(nominal | point)
        if missing := next((name for name in varied if resolved[name] is None), None):
            raise InputError(f"{source}: {missing} is varied, but some cases have no value for it. Give it one.")
        name, problem = case_of(study, nominal | point)
        cases.setdefault(name, Case({key: resolved[key] for key in varied}, problem))
    return Plan(study, varied, idle, cases)


def _changes_nothing(study: Study, nominal: Values, points: list[dict[str, Any]], name: str) -> bool:
    levels = list(dict.fromkeys([nominal[name], *(point[name] for point in points if name in point)]))
    levels = [level for level in levels if level is not None][:2]
    return len(levels) == 2 and all(
        len({case_of(study, {**nominal, **point, name: level})[0] for level in levels}) == 1 for point in points
    )


def default_folder(study: str | Path) -> Path:
    return Path("results") / Path(study).stem


def discard_unfinished(plan: Plan, folder: Path) -> list[str]:
    """Snakemake judges a case by whether its result.json exists, so one that will not do has to go."""
    unfinished = plan.unfinished(folder)
    for case in unfinished:
        (folder / "cases" / case / "result.json").unlink(missing_ok=True)
    return unfinished


def plan_for_snakemake(config: dict[str, Any], configfiles: list[Path]) -> tuple[Plan, str]:
    """The plan, and the result folder. The study is Snakemake's config; `out` in it names the folder."""
    from snakemake.exceptions import WorkflowError

    from ..config.loading import DEFAULT_STUDY, load_study

    data = {name: value for name, value in config.items() if name != "out"}
    source = str(configfiles[-1]) if configfiles else DEFAULT_STUDY
    folder = Path(str(config.get("out") or default_folder(source)))
    try:
        if data and not configfiles:
            raise InputError("--config needs a study to change: give one with --configfile.")
        plan = plan_study(read_study(Document(source, data)) if configfiles else load_study(source), source)
        claim(folder)
    except InputError as error:
        raise WorkflowError(str(error)) from None
    except OSError as error:
        raise WorkflowError(f"{folder} cannot take the results: {error.strerror}.") from None
    return plan, str(folder)
