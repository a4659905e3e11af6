"""Finds OpenFOAM's programs, and runs them."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ..terrain import FlowError

_DEBIANS = "/usr/share/openfoam"  # Its programs are on PATH, but stop unless they are told where this is.


def environment() -> dict[str, str]:
    """A user's own settings win. Open MPI is told that a container's root, and cores shared with others, are fine."""
    ours = {"WM_PROJECT_DIR": _DEBIANS} if Path(_DEBIANS).is_dir() else {}
    ours |= dict.fromkeys(("OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"), "1")
    ours |= {"OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_hwloc_base_binding_policy": "none"}
    ours["OMPI_MCA_mpi_yield_when_idle"] = "1"
    return ours | dict(os.environ)


def version() -> str | None:
    """None if interFoam is not there, or does not start."""
    if not shutil.which("interFoam"):
        return None
    done = subprocess.run(["interFoam", "-help"], env=environment(), capture_output=True, text=True, check=False)
    found = re.search(r"Using:.*?(v?\d[\d.]*)", done.stdout)
    return None if done.returncode else found[1] if found else "of an unknown version"


def _launcher() -> str:
    """Not the one beside Python, which is DOLFINx's, unless OpenFOAM is there too: it is built for its own MPI."""
    ours = Path(sys.executable).parent
    places = (one for one in os.get_exec_path() if Path(one) != ours or (ours / "interFoam").exists())
    if found := shutil.which("mpirun", path=os.pathsep.join(places)):
        return found
    raise OSError("several ranks need OpenFOAM's own mpirun, which is not on PATH.")


@contextmanager
def _plainly_named(case: Path) -> Iterator[tuple[Path, Path]]:
    """A folder to start in, and the case. OpenFOAM refuses a path with a space or a quote, so that gets a link."""
    if re.fullmatch(r"[\w./-]+", str(case), re.ASCII):
        yield case, case
        return
    with TemporaryDirectory() as scratch:
        Path(scratch, "case").symlink_to(case)
        yield Path(scratch), Path(scratch, "case")


def run(case: Path, program: str, *options: str, ranks: int = 1) -> str:
    """Returns its log, which stays in the case. Raises FlowError if it fails, and OSError if it was killed."""
    command = [program, *options] if ranks == 1 else [_launcher(), "-n", str(ranks), program, "-parallel", *options]
    with (path := case / f"log.{program}").open("w") as log, _plainly_named(case.resolve()) as (start, named):
        streams: dict = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
        settings = environment() | {"PWD": str(start)}
        done = subprocess.run([*command, "-case", named], cwd=start, env=settings, check=False, **streams)
    text = path.read_text("utf-8", errors="replace")
    if not done.returncode:
        return text
    if done.returncode == -signal.SIGFPE or "sigFpe::sigHandler" in text:
        raise FlowError(f"{program} diverged; see {path.name} in the case's folder")
    if fatal := re.search(r"FOAM FATAL ERROR:?\s*(.+)", text):
        raise FlowError(f"{program} stopped: {fatal[1].strip().rstrip('.')}; see {path.name} in the case's folder")
    raise OSError(f"{program} was stopped, with the status {done.returncode}:\n{text[-600:]}")
