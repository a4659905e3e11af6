"""How the cases of a rockfall study are named, what they share, and what is learnt from them."""

from collections import Counter
from collections.abc import Collection, Container
from dataclasses import asdict, replace
from functools import cache
from importlib.metadata import version
from typing import Any

from ...config.study import Values
from ...config.units import LENGTH, NUMBER, STRESS
from ...fem.impact.case import impact_case
from ...reliability.capacity import ligament_stress
from .. import costs
from ..folder import SURROGATE, digest, source_hash
from ..planning import Plan
from ..tasks import COMPILING, SOLVING, Task, compiling, solving

RULES = COMPILING, "mesh_case", "settle_case", SOLVING
_DECIDING = ("geometry",), ("geometry", "site")  # The mesh, and the state of rest.


def _acts_at_rest(key: str) -> bool:
    return not key.startswith("rock.")


# A blow often adds little to a pressurised defect, less than the error of a network for the whole stress. So the peak's
# network learns how far each solve's peak is above that same solve's resting value.
_RESPONSES: list[dict[str, Any]] = [
    {"name": "resting_von_mises_pa", "depends_on": _acts_at_rest},
    {"name": "peak_von_mises_pa", "logarithmic": True, "base": "resting_von_mises_pa"},
    {"name": "resting_strain", "logarithmic": True, "depends_on": _acts_at_rest},
    {"name": "peak_strain", "logarithmic": True, "base": "resting_strain"},
    {"name": "penetration_m", "logarithmic": True},
]

# An ensemble splits the peak further. The defect and the wall under the rock each answer smoothly, and the greater of
# the two has a crease that no network of this size follows.
_BY_REGION: list[dict[str, Any]] = [
    {"name": "membrane_von_mises_pa", "depends_on": lambda key: key.startswith("pipe.")},
    {"name": "sound_wall_von_mises_pa", "logarithmic": True, "base": "membrane_von_mises_pa"},
    {"name": "defect_or_rest_von_mises_pa", "logarithmic": True, "base": "resting_von_mises_pa"},
    {"name": "peak_von_mises_pa", "largest_of": ("sound_wall_von_mises_pa", "defect_or_rest_von_mises_pa")},
]
# Keys that act as powers, so that a network does better with their logarithms.
MULTIPLYING = ("rock.mass", "rock.velocity", "rock.size", "soil.cover", "soil.youngs_modulus", "soil.cohesion")

# What a user's own table may hold, and the headings that are understood besides the study's keys.
GIVEN_RESPONSES = {
    **dict.fromkeys(("peak_von_mises_pa", "resting_von_mises_pa"), STRESS),
    **dict.fromkeys(("peak_strain", "resting_strain"), NUMBER),
    "penetration_m": LENGTH,
}
COLUMN_NAMES = {
    **dict.fromkeys(("peak_von_mises", "peak_stress", "von_mises", "von_mises_stress", "stress"), "peak_von_mises_pa"),
    **dict.fromkeys(("resting_von_mises", "resting_stress"), "resting_von_mises_pa"),
    **{"peak_strain": "peak_strain", "resting_strain": "resting_strain", "penetration": "penetration_m"},
    **dict.fromkeys(("mass", "rockfall_mass"), "rock.mass"),
    **dict.fromkeys(("velocity", "impact_velocity", "rockfall_velocity"), "rock.velocity"),
    **dict.fromkeys(("offset", "axial_offset", "axial_distance"), "rock.axial_offset"),
    **{"pressure": "pipe.pressure", "cover": "soil.cover"},
}


def needed_response(values: Values) -> str:
    """The one that decides failure."""
    return "peak_strain" if values["pipe.steel"] == "plastic" else "peak_von_mises_pa"


def deciding_responses(values: Values) -> list[str]:
    """All that the failure probability asks for."""
    return [needed_response(values), needed_response(values).replace("peak", "resting"), "penetration_m"]


def derived_responses(result: dict[str, Any]) -> dict[str, float]:
    """The stress by region. The larger of the last two is the peak."""
    pipe, site, peak = result["problem"]["geometry"], result["problem"]["site"], result["peak_von_mises_pa"]
    membrane = ligament_stress(pipe["outer_diameter"], pipe["wall"], 0, site["pressure"], site["steel_poissons_ratio"])
    return {
        "membrane_von_mises_pa": float(membrane),
        "sound_wall_von_mises_pa": result["under_impact_von_mises_pa"] if result["peak_region"] == "defect" else peak,
        "defect_or_rest_von_mises_pa": max(result["defect_von_mises_pa"], result["resting_von_mises_pa"]),
    }


def responses_among(
    columns: Container[str], by_region: bool = False, only: Collection[str] = ()
) -> list[dict[str, Any]]:
    """A user's own table may have only some of them. With `only`, just those and what they are made from."""
    listed = _RESPONSES
    if by_region and all(one["name"] in columns for one in _BY_REGION):
        listed = [_RESPONSES[0], *_BY_REGION, *_RESPONSES[2:]]
    wanted = set(only or (one["name"] for one in listed))
    for one in reversed(listed):
        wanted |= {one.get("base"), *one.get("largest_of", ())} if one["name"] in wanted else set()
    present = (one for one in listed if one["name"] in columns and one["name"] in wanted)
    return [one | {"base": one["base"] if one.get("base", "") in columns else None} for one in present]


def plan_problems(plan: Plan) -> list[str]:
    """Why the cases could not give the probability that the study asks for."""
    values, faults = plan.study.values(), []
    if plan.is_adaptive and values["surrogate.model"] != "ensemble":
        faults.append("adaptive sampling follows an ensemble's doubt, so surrogate.model must be ensemble")
    if not values["site.rate"]:
        return faults
    if SURROGATE not in plan.surrogates:
        return [*faults, 'a site needs a surrogate. "pipehazard init rockfall-site" shows designs for one']
    learnt = [plan.listing["cases"][case] for case in plan.surrogates[SURROGATE]]
    levels = {key: {case[key] for case in learnt} for key in plan.varied}
    random = [key for key, value in plan.study.distributions().items() if value.is_random]
    for key in ("rock.mass", "rock.velocity", "rock.lateral_offset"):
        if key in random and len(levels.get(key, ())) < 3:
            faults.append(f"{key} is random at this site, so a design must vary it, over three values or more")
    offsets = sorted(levels.get("rock.axial_offset", ()))
    if offsets and offsets[0] < 0:
        return [*faults, "at a site, vary rock.axial_offset from 0 m upwards: the other side is its mirror image"]
    if values["defect.depth"] is not None and (len(offsets) < 3 or offsets[0] > offsets[-1] / 10):
        faults.append("rocks land anywhere along a site, so a design must vary rock.axial_offset, from 0 m to a few")
    return faults


def problem_of(values: Values) -> dict[str, Any]:
    return asdict(impact_case(values))


def needs(problems: list[dict[str, Any]]) -> list[str]:
    """What must be installed to solve them."""
    return ["gmsh"]


def has_fields(problem: dict[str, Any]) -> bool:
    return True


@cache
def solver_version() -> str:
    shared = (f"fem/{name}.py" for name in ("cones", "sketching", "stations"))
    return digest([source_hash("fem/explicit", "fem/impact", *shared), version("gmsh")])


def _stage_files(problem: dict[str, Any]) -> dict[str, str]:
    mesh, site = (digest([*(problem[key] for key in keys), solver_version()]) for keys in _DECIDING)
    return {"mesh": f"meshes/{mesh}/mesh.npz", "rest": f"rests/{site}/rest.npz"}


def _compiling(problem: dict[str, Any]) -> Task:
    geometry = problem["geometry"] | {"resolution": "coarse", "axial_offset": 0.0}
    brief = problem | {"geometry": geometry, "blow": problem["blow"] | {"duration": 1e-3}}
    return compiling("rockfall.solving.compile_kernels", {"problem": brief}, f"kernels-{solver_version()}")


def tasks_of(plan: Plan, due: list[str]) -> list[Task]:
    """Cases with one geometry share a mesh. Those that differ only in their rock also share the state of rest.

    A solve makes for itself what no other needs, which saves a process.
    """
    stages, fields = (
        {case: _stage_files(plan.cases[case].problem) for case in due},
        plan.study.values()["output.fields"],
    )
    users = Counter(file for files in stages.values() for file in files.values())
    kernels, shared, solves = _compiling(plan.cases[due[0]].problem), {}, []
    for case, files in stages.items():
        problem, mesh, rest = plan.cases[case].problem, files["mesh"], files["rest"]
        meshing, settling, blow = costs.impact(problem, fields)
        needs, place = kernels.makes, {"geometry": problem["geometry"]}
        if users[mesh] > 1:
            step, log = "rockfall.meshing.mesh_case", mesh.replace(".npz", ".log")
            shared[mesh] = Task("mesh_case", step, place | {"output": mesh}, (mesh,), log, meshing)
            needs += (mesh,)
        if users[rest] > 1:
            step, log = "rockfall.solving.settle_case", rest.replace("rest.npz", "settle.log")
            shared[rest] = Task(
                "settle_case", step, place | {"site": problem["site"], **files}, (rest,), log, settling, needs
            )
            needs += (rest,)
        seconds = blow.seconds + meshing.seconds * (users[mesh] == 1) + settling.seconds * (users[rest] == 1)
        cost = replace(blow, seconds=seconds, disk=blow.disk + meshing.disk * (users[mesh] == 1))
        values = {"case": case, "problem": problem, "fields": fields, "cores": 1, **files}
        solves.append(solving("rockfall.solving.solve_case", values, case, cost, needs))
    return [kernels, *shared.values(), *solves]
