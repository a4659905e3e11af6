"""The `pipehazard` command, as a user runs it."""

import json
import subprocess
import sys
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("pipehazard"))

# Brief impacts in a small block of stiff soil.
SMALL = (
    "soil.youngs_modulus=200 MPa",
    "soil.cohesion=200 kPa",
    "soil.cover=0.5 m",
    "domain.length=3 m",
    "reliability.samples=2000",
)


def pipehazard(*arguments, sets=(), status=0, **options):
    line = [COMMAND, *map(str, arguments[:1]), *(f"--set={one}" for one in sets), *map(str, arguments[1:])]
    done = subprocess.run(line, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def solves_in(folder):
    """When each case was solved."""
    return {file.parent.name: file.stat().st_mtime_ns for file in folder.glob("cases/*/result.json")}
