"""How the cases of a subsidence study are named, and what is learnt from them."""

from collections.abc import Collection, Container
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from ...config.errors import InputError
from ...config.study import Values
from ...config.subsidence import MOST_LAYERS, SubsidenceStudy
from ...fem.ground.case import ground_case
from ...fem.tube import Tube, straight_stresses
from .. import costs
from ..folder import SURROGATE, digest, source_hash
from ..planning import Plan
from ..tasks import COMPILING, SOLVING, Task, compiling, solving
from .measurements import read_measurements

RULES = COMPILING, SOLVING

# Keys that make the ground sink further as they fall, or as they rise.
SOFTENING = tuple(f"layers.{index}.saturated_modulus" for index in range(MOST_LAYERS))
DEEPENING = ("trough.settlement",)
# Keys that act as powers, so that a network does better with their logarithms.
MULTIPLYING = (*SOFTENING, *DEEPENING, "trough.spread", "soak.width", "pipe.wall", "soil.youngs_modulus")

_LEARNT = (
    *("ground_settlement_m", "pipe_settlement_m", "tensile_strain", "compressive_strain", "peak_von_mises_pa"),
    *("added_tension_pa", "added_compression_pa", "sound_wall_von_mises_pa", "defect_von_mises_pa"),
    *("defect_added_tension_pa", "defect_added_compression_pa"),
)


def needed_response(values: Values) -> str:
    return "ground_settlement_m" if values["solver.model"] == "ground" else "peak_von_mises_pa"


def derived_responses(result: dict[str, Any]) -> dict[str, float]:
    """How far the axial stress goes above and below that of a straight pipe, in the sound wall and at a defect."""
    if "peak_von_mises_pa" not in result:
        return {}
    pipe, defect = Tube(**result["problem"]["pipe"]), result["problem"]["defect"]
    regions = [("", "sound_wall_" if defect else "", 1.0)]
    regions += [("defect_", "defect_", pipe.wall / (pipe.wall - defect["depth"]))] if defect else []
    found, straight = {}, straight_stresses(pipe)[1]
    for name, read, raised in regions:
        found[f"{name}added_tension_pa"] = max(0.0, result[f"{read}max_axial_stress_pa"] - raised * straight)
        found[f"{name}added_compression_pa"] = max(0.0, raised * straight - result[f"{read}min_axial_stress_pa"])
    return found if defect else found | {"sound_wall_von_mises_pa": result["peak_von_mises_pa"]}


def responses_among(
    columns: Container[str], by_region: bool = False, only: Collection[str] = ()
) -> list[dict[str, Any]]:
    """With a defect, the peak is the larger of the two regions', each of which answers smoothly."""
    regions = ("sound_wall_von_mises_pa", "defect_von_mises_pa")
    names = [name for name in _LEARNT if name in columns and (name != regions[0] or regions[1] in columns)]
    found = {name: {"name": name, "logarithmic": True} for name in names}
    if regions[1] in columns:
        found["peak_von_mises_pa"] = found.pop("peak_von_mises_pa") | {"largest_of": regions}
    return list(found.values())


def plan_problems(plan: Plan) -> list[str]:
    """Why the cases could not give the probability that the study asks for."""
    study, faults = plan.study, []
    assert isinstance(study, SubsidenceStudy)
    if study.measurements:
        try:
            read_measurements(study.measurements)
        except InputError as error:
            faults += [line.removesuffix(".") for line in str(error).splitlines()]
    nominal, leaves = study.resolved(), study.leaves()
    for file, cases in plan.surrogates.items():
        if len({problem["model"] == "ground" for problem in plan.problems(cases)}) > 1:
            faults.append(f'{file} cannot learn from cases with and without a pipe. Give a design "surrogate: none"')
    for key in plan.varied if SURROGATE in plan.surrogates else ():
        levels = [plan.cases[case].inputs[key] for case in plan.surrogates[SURROGATE]]
        levels += plan.listing["spans"][SURROGATE].get(key, [])
        if isinstance(nominal[key], float):
            is_covered = min(levels) <= nominal[key] <= max(levels) or np.isclose(levels, nominal[key], atol=0).any()
        else:
            is_covered = nominal[key] in levels
        if not is_covered:
            faults.append(
                f"{key} is {leaves[key].show(nominal[key])}, which the shared designs do not cover. Widen them, or "
                'give them "surrogate: none"'
            )
    return faults


def problem_of(values: Values) -> dict[str, Any]:
    return asdict(ground_case(values))


def has_fields(problem: dict[str, Any]) -> bool:
    return problem["model"] != "beam"


def needs(problems: list[dict[str, Any]]) -> list[str]:
    """What must be installed to solve them."""
    return ["dolfinx", "compiler", "gmsh"] if any(map(has_fields, problems)) else []


@cache
def solver_version() -> str:
    shared = (f"fem/{name}.py" for name in ("cones", "line", "newton", "sketching", "springs", "stations", "tube"))
    return digest([source_hash("fem/ground", *shared), version("gmsh")])


def tasks_of(plan: Plan, due: list[str]) -> list[Task]:
    """A mesh takes a moment, so each solve makes its own."""
    values, solids = plan.study.values(), (case.problem for case in plan.cases.values() if case.problem["solid"])
    by_forms = {(one["model"], one["solid"]["law"], one["solid"]["interface"]): one for one in solids}
    mark = f"forms-{digest([solver_version(), sorted(by_forms)])}"
    tasks = [forms := compiling("subsidence.solving.compile_forms", {"problems": list(by_forms.values())}, mark)]
    for case in due:
        problem, fields = plan.cases[case].problem, values["output.fields"]
        cost, needs = costs.ground(problem, fields, values["solver.ranks"]), forms.makes * has_fields(problem)
        told = {"case": case, "problem": problem, "fields": fields, "cores": 1}
        tasks.append(solving("subsidence.solving.solve_case", told, case, cost, needs))
    return tasks
