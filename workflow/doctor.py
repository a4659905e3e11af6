"""What is installed, what is missing, and the line that installs it."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, requires, version

_GMSH_LIBRARIES = {
    "apt-get": "apt-get update && {sudo}apt-get install -y libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 "
    "libxinerama1 libxfixes3 libgomp1",
    "dnf": "dnf install -y mesa-libGLU mesa-libGL libXrender libXcursor libXft libXinerama libXfixes libgomp",
}
_CALCULIX = {"apt-get": "apt-get update && {sudo}apt-get install -y calculix-ccx"}


@dataclass(frozen=True)
class Finding:
    name: str
    found: str | None  # None if it is missing.
    cure: str = ""
    required: bool = True


def _system_line(lines: dict[str, str], otherwise: str) -> str:
    sudo = "" if os.geteuid() == 0 else "sudo "
    return next((sudo + line.format(sudo=sudo) for tool, line in lines.items() if shutil.which(tool)), otherwise)


def gmsh_libraries() -> Finding:
    """gmsh loads the system's graphics libraries even where there is no screen."""
    loads = subprocess.run([sys.executable, "-c", "import gmsh"], capture_output=True, check=False).returncode == 0
    cure = _system_line(_GMSH_LIBRARIES, "install libGLU, libGL, libXrender, libXcursor, libXft and libXinerama")
    return Finding("gmsh's system libraries", "they load" if loads else None, cure)


def calculix() -> Finding:
    cure = _system_line(_CALCULIX, "install CalculiX, with ccx on PATH")
    return Finding("CalculiX (tests and benchmarks only)", shutil.which("ccx"), cure, required=False)


def examine() -> list[Finding]:
    findings = [Finding("Python", sys.version.split()[0])]
    for requirement in requires("pipehazard") or []:
        if "extra ==" not in requirement:
            name = re.split(r"[^\w-]", requirement)[0]
            try:
                findings.append(Finding(name, version(name)))
            except PackageNotFoundError:
                findings.append(Finding(name, None, f"{sys.executable} -m pip install '{requirement}'"))
    return [*findings, gmsh_libraries(), calculix()]


def install_missing(findings: list[Finding]) -> int:
    """Run each cure if this user may, and print it if not. Returns an exit status."""
    for finding in findings:
        if finding.found:
            continue
        has_sudo = shutil.which("sudo") and not subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode
        if (os.geteuid() == 0 or has_sudo) and not finding.cure.startswith("install"):
            print(f"Installing {finding.name}", flush=True)
            quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
            if not subprocess.run(["sh", "-c", finding.cure], env=quiet, stdout=subprocess.DEVNULL).returncode:
                continue
        print(f"Missing: {finding.name}. Run this, then try again:\n\n    {finding.cure}\n", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":  # For the Makefile.
    sys.exit(install_missing([gmsh_libraries(), *([calculix()] if "calculix" in sys.argv else [])]))
