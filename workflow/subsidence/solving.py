"""The steps that run the solver. `python -m` of this module is one rank of a solve under MPI."""

import json
import shutil
import subprocess
import sys
import traceback
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...fem.errors import SolveError
from ...fem.ground.case import GroundCase, Solid
from ...fem.ground.fields import long_section, write_vtu
from ...fem.ground.models import solve_ground
from ...fem.ground.result import SubsidenceResult
from ..doctor import require
from ..folder import read_json, whole
from ..keeping import failed, kept, log_result, write_curves
from ..step import StepError


def compile_forms(problems: list[dict[str, Any]]) -> None:
    """So that the solves that follow find machine code and do not race to make it."""
    require(["dolfinx"])
    from ...fem.ground.library import MPI
    from ...fem.ground.mesh import mesh_ground
    from ...fem.ground.system import GroundSystem

    for case in map(GroundCase.from_dict, problems):
        assert isinstance(case.solid, Solid)
        case = replace(case, defect=None, solid=replace(case.solid, resolution="coarse"))
        try:
            GroundSystem(case, mesh_ground(case), MPI.COMM_SELF)
        except SolveError as error:  # The case itself will fail by that name.
            print(error)


def deck_of(problem: dict[str, Any], code: str) -> tuple[str, list[str]]:
    from ...fem.ground.deck import NOTES, write_deck

    return write_deck(GroundCase.from_dict(problem)), list(NOTES)


def solve_case(case: str, problem: dict[str, Any], fields: bool, cores: int) -> None:
    print(f"Solving on {cores} rank{'s' * (cores > 1)}", flush=True)
    result = solve_problem(problem, Path("cases", case), fields, cores)
    log_result(result)


def solve_problem(
    problem: dict[str, Any], folder: Path | None, fields: bool = False, threads: int = 1
) -> dict[str, Any]:
    """The result, with `status` "solved", or "failed" and a `cause`."""
    if threads == 1 or problem["model"] == "beam":
        return _solved(problem, solve_ground, folder, fields)
    launcher = shutil.which("mpiexec", path=Path(sys.executable).parent) or shutil.which("mpiexec")
    if not launcher:
        raise StepError(f"{threads} ranks need mpiexec, which is neither beside Python nor on PATH.")
    with TemporaryDirectory() as scratch:
        request = json.dumps({"problem": problem, "folder": str(folder or scratch), "fields": fields and bool(folder)})
        command = [launcher, "-n", str(threads), sys.executable, "-P", "-m", __name__, request]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
        if done.returncode:
            raise StepError(f"The solve on {threads} ranks stopped:\n{(done.stdout + done.stderr).strip()[-2000:]}")
        result = read_json(Path(folder or scratch, "result.json"))
    return {name: value for name, value in result.items() if name not in ("format", "problem")}


def _solved(
    problem: dict[str, Any], solve: Callable[[GroundCase], SubsidenceResult], folder: Path | None, fields: bool
) -> dict[str, Any]:
    try:
        solved = solve(GroundCase.from_dict(problem))
    except SolveError as error:
        result = failed(error)
    else:
        result = {"status": "solved", **solved.values}
        if folder:
            _keep(folder, solved, fields)
    return kept(result, problem, folder)


def _keep(folder: Path, solved: SubsidenceResult, fields: bool) -> None:
    write_curves(folder / "profile.csv", solved.profile)
    if solved.fields:
        write_curves(folder / "section.csv", long_section(solved.fields))
    if fields and solved.fields:
        with whole(folder / "fields.vtu") as partial:
            write_vtu(partial, solved.fields)


def _as_one_rank(problem: dict[str, Any], folder: str, fields: bool) -> None:
    from threadpoolctl import threadpool_limits

    from ...fem.ground.library import MPI
    from ...fem.ground.solve import solve_solid

    comm = MPI.COMM_WORLD
    try:
        with threadpool_limits(1):
            _solved(problem, lambda case: solve_solid(case, comm=comm), None if comm.rank else Path(folder), fields)
    except Exception:  # The other ranks would wait for this one for ever.
        traceback.print_exc()
        comm.Abort(1)


if __name__ == "__main__":
    _as_one_rank(**json.loads(sys.argv[1]))
