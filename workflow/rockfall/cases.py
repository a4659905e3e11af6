"""How the cases of a rockfall study are named, what they share, and what is learnt from them."""

from collections import Counter
from collections.abc import Container
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ...config.study import Values
from ...config.units import LENGTH, NUMBER, STRESS
from ...fem.impact.case import impact_case
from ..folder import PRIVATE, digest, source_hash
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


def responses_among(columns: Container[str]) -> list[dict[str, Any]]:
    """A user's own table may have only some of them."""
    present = (one for one in _RESPONSES if one["name"] in columns)
    return [one | {"base": one["base"] if one.get("base", "") in columns else None} for one in present]


def problem_of(values: Values) -> dict[str, Any]:
    return asdict(impact_case(values))


@cache
def solver_version() -> str:
    return digest([source_hash("fem/explicit", "fem/impact"), version("gmsh")])


class Stages:
    """Cases with one geometry share a mesh. Those that differ only in their rock also share the state of rest."""

    def __init__(self, plan: Plan) -> None:
        self.kernels = str(PRIVATE / f"kernels-{solver_version()}")
        self._fields = plan.study.values()["output.fields"]
        self._problems = {name: case.problem for name, case in plan.cases.items()}
        self._by_mesh = {self._mesh(problem): problem for problem in self._problems.values()}
        self._by_site = {self._site(problem): problem for problem in self._problems.values()}
        self._users = Counter(map(self._site, self._problems.values()))

    @staticmethod
    def _mesh(problem: dict[str, Any]) -> str:
        return digest([problem["geometry"], solver_version()])

    @staticmethod
    def _site(problem: dict[str, Any]) -> str:
        return digest([problem["geometry"], problem["site"], solver_version()])

    def _files(self, problem: dict[str, Any]) -> dict[str, str]:
        return {"mesh": f"meshes/{self._mesh(problem)}/mesh.npz", "rest": f"rests/{self._site(problem)}/rest.npz"}

    def before_settling(self, site: str) -> list[str]:
        return [self.kernels, self._files(self._by_site[site])["mesh"]]

    def before_solving(self, case: str) -> list[str]:
        """A finished case needs nothing. One whose state of rest is its own finds it itself, which saves a process."""
        if Path(f"cases/{case}/result.json").exists():
            return []
        files = self._files(problem := self._problems[case])
        return [self.kernels, files["mesh"], *([files["rest"]] if self._users[self._site(problem)] > 1 else [])]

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
        problem, fields = self._problems[case], self._fields
        return encoded("rockfall.solving.solve_case", case=case, problem=problem, fields=fields, **self._files(problem))
