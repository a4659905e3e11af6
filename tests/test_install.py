"""The wheel, in an environment of its own that cannot be written, and away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from models.command import SMALL, pipehazard, summary_of
from pytest import approx

ROOT = Path(__file__).parents[1]
VELOCITIES = "designs=[{method: grid, vary: {rock.velocity: {from: 10 m/s, to: 32 m/s, count: 12}}}]"
NO_HOME = {"HOME": os.devnull, "XDG_CACHE_HOME": "", "NUMBA_CACHE_DIR": ""}  # Not even root can make a folder there.


def call(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def environment(**changes):
    """An empty value removes a variable."""
    return {name: str(value) for name, value in (os.environ | {"PYTHONPATH": ""} | changes).items() if value}


def read_only(folder):
    """The start of a command. Permissions do not stop root, so this mounts the folder, for that command alone."""
    mounting = 'mount --bind "$0" "$0"; mount -o remount,bind,ro "$0"; test ! -w "$0"; exec "$@"'
    return "unshare", "--mount", *(["--map-root-user"] if os.geteuid() else []), "sh", "-ec", mounting, folder


def files_in(folder):
    return {file: file.lstat().st_mtime_ns for file in folder.rglob("*")}


@pytest.fixture(scope="module")
def install(tmp_path_factory):
    """With no extra, so that a dependency which only the developers' environment has is missed."""
    scratch = tmp_path_factory.mktemp("install")
    source, venv = scratch / "source", scratch / "venv"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "results", "*.egg-info", "*.sif"))
    call(sys.executable, "-P", "-c", "from setuptools.build_meta import build_wheel; build_wheel('..')", cwd=source)
    shutil.rmtree(source)
    call(sys.executable, "-m", "venv", "--without-pip", venv)
    python, wanted = venv / "bin/python", ("-c", ROOT / "constraints.txt", *scratch.glob("*.whl"))
    # As in set-up: uv is faster, but only pip knows of a site's own index.
    with_uv = [sys.executable, "-m", "uv", "pip", "install", "--python", python, "--compile-bytecode", *wanted]
    if subprocess.run(with_uv, capture_output=True).returncode:
        call(sys.executable, "-m", "pip", "--python", python, "install", *wanted)
    yield venv
    shutil.rmtree(scratch)


@pytest.mark.system
def test_a_read_only_wheel_runs_the_main_job_and_gives_the_checkouts_stress(install, tmp_path):
    work, command, sets = tmp_path / "work", install / "bin/pipehazard", [f"--set={one}" for one in SMALL]
    work.mkdir()
    options = {"cwd": work, "env": environment(PATH=os.defpath, XDG_CACHE_HOME=tmp_path / "cache", NUMBA_CACHE_DIR="")}
    before = files_in(install)
    call(*read_only(install), command, "run", *sets, f"--set={VELOCITIES}", **options)
    folder = work / "results/rockfall-quick"
    assert (summary_of(folder)["cases"], summary_of(folder)["failed_cases"]) == (12, 0)
    assert "data:image/png" in (folder / "report.html").read_text()

    expected = json.loads(pipehazard("solve", "--json", "--cores=1", sets=SMALL).stdout)
    found = json.loads((folder / "cases" / expected["case"] / "result.json").read_text())
    assert found["peak_von_mises_pa"] == approx(expected["peak_von_mises_pa"], rel=1e-6)

    # Where it may write in the install it still does not, and it finds the kernels that the run compiled.
    kernels = files_in(tmp_path / "cache/pipehazard")
    call(command, "solve", "--cores=1", *sets, **options)
    assert any(file.suffix == ".nbc" for file in kernels) and files_in(tmp_path / "cache/pipehazard") == kernels
    assert files_in(install) == before


@pytest.mark.system
def test_a_read_only_wheel_hands_out_a_study_that_can_be_edited_with_its_files(install, tmp_path):
    start, options = (*read_only(install), install / "bin/pipehazard"), {"cwd": tmp_path, "env": environment()}
    call(*start, "init", "line-quick", "line.yaml", **options)
    copy = next(tmp_path.rglob("run-2024.csv"))
    assert copy.stat().st_mode & 0o200
    pipe = "--set=pipe.outer_diameter=610 mm", "--set=pipe.smys=415 MPa", "--set=pipe.smts=520 MPa"
    asked = "defects", copy, "--json", *pipe
    assert json.loads(call(*start, *asked, **options)) == json.loads(pipehazard(*asked).stdout) != []


@pytest.mark.system
@pytest.mark.parametrize("module", ["flow.kernel", "fem.spans"])
def test_kernels_have_a_cache_where_both_the_install_and_the_home_are_read_only(install, tmp_path, module):
    start, without_home = (*read_only(install), install / "bin/python"), environment(**NO_HOME, TMPDIR=tmp_path)
    call(*start, "-c", f"import pipehazard.{module}", cwd=tmp_path, env=without_home)
    assert any(tmp_path.glob("pipehazard-*/numba"))


def test_dolfinx_keeps_its_forms_in_a_private_folder_where_the_home_is_read_only(tmp_path):
    script = "from pipehazard.fem.ground.library import dolfinx; print(dolfinx.jit.get_options()['cache_dir'])"
    without_home = environment(XDG_CACHE_HOME=os.devnull, TMPDIR=tmp_path)
    folder = Path(call(sys.executable, "-P", "-c", script, env=without_home).strip())
    assert folder.parent.parent == tmp_path and folder.parent.stat().st_mode & 0o777 == 0o700
