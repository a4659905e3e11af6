"""How the cases of a rockfall study are named, what they share, and what is learnt from them."""

from collections import Counter
from collections.abc import Collection, Container
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ...config.study import Values
from ...config.units import LENGTH, NUMBER, STRESS
from ...fem.impact.case import impact_case
from ...reliability.capacity import ligament_stress
from ..folder import PRIVATE, SURROGATE, digest, source_hash
from ..planning import Plan
from ..step import encoded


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


class Stages:
    """Cases with one geometry share a mesh. Those that differ only in their rock also share the state of rest."""

    def __init__(self, plan: Plan) -> None:
        self.kernels = str(PRIVATE / f"kernels-{solver_version()}")
        self._plan, self._fields = plan, plan.study.values()["output.fields"]
        self._problems = {name: case.problem for name, case in plan.cases.items()}
        self._by_mesh = {self._mesh(problem): problem for problem in self._problems.values()}
        self._by_site = {self._site(problem): problem for problem in self._problems.values()}
        self._users = Counter(file for problem in self._problems.values() for file in self._files(problem).values())

    @staticmethod
    def _mesh(problem: dict[str, Any]) -> str:
        return digest([problem["geometry"], solver_version()])

    @staticmethod
    def _site(problem: dict[str, Any]) -> str:
        return digest([problem["geometry"], problem["site"], solver_version()])

    def _files(self, problem: dict[str, Any]) -> dict[str, str]:
        return {"mesh": f"meshes/{self._mesh(problem)}/mesh.npz", "rest": f"rests/{self._site(problem)}/rest.npz"}

    def _problem(self, case: str) -> dict[str, Any]:
        if case not in self._problems:  # Adaptive sampling has added it since.
            self._problems |= {name: one.problem for name, one in self._plan.with_rounds(Path()).cases.items()}
        return self._problems[case]

    def before_settling(self, site: str) -> list[str]:
        return [self.kernels, self._files(self._by_site[site])["mesh"]]

    def before_solving(self, case: str) -> list[str]:
        """A finished case needs nothing. One makes a mesh or state of rest that is its own, which saves a process."""
        if Path(f"cases/{case}/result.json").exists():
            return []
        return [self.kernels, *(file for file in self._files(self._problem(case)).values() if self._users[file] > 1)]

    def compile_step(self) -> str:
        first = next(iter(self._problems.values()))
        geometry = first["geometry"] | {"resolution": "coarse", "axial_offset": 0.0}
        problem = first | {"geometry": geometry, "blow": first["blow"] | {"duration": 1e-3}}
        return encoded("rockfall.solving.compile_kernels", problem=problem)

    def mesh_step(self, mesh: str) -> str:
        geometry = self._by_mesh[mesh]["geometry"]
        return encoded("rockfall.meshing.mesh_case", geometry=geometry, output=f"meshes/{mesh}/mesh.npz")

    def settle_step(self, site: str) -> str:
        problem = self._by_site[site]
        shared = {"geometry": problem["geometry"], "site": problem["site"]}
        return encoded("rockfall.solving.settle_case", **shared, **self._files(problem))

    def solve_step(self, case: str) -> str:
        problem, fields = self._problem(case), self._fields
        return encoded("rockfall.solving.solve_case", case=case, problem=problem, fields=fields, **self._files(problem))
