"""The step that works out the failure probability, and writes summary.json."""

import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..config.loading import load_study
from ..config.study import Study
from ..surrogate.model import Surrogate
from .folder import write_json
from .kinds import part_of
from .planning import plan_study
from .table import Table, read_table

_PACKAGES = ("pipehazard", "numpy", "scipy", "numba", "gmsh", "scikit-learn", "openturns", "snakemake")
LEAST_R2 = 0.9


def read_run(folder: Path = Path()) -> tuple[Study, Table, Surrogate | None]:
    fitted = folder / "surrogate.json"
    return load_study(folder / "study.yaml"), read_table(folder), Surrogate.load(fitted) if fitted.exists() else None


def assess_reliability() -> None:
    study, table, surrogate = read_run()
    summary: dict[str, Any] = {
        "kind": study.kind,
        "title": study.title,
        "seed": study.seed,
        "versions": {"python": platform.python_version(), **{name: version(name) for name in _PACKAGES}},
        "cases": len(table.cases) + len(table.failures),
        "failed_cases": len(table.failures),
        "failures": table.failures,
    }
    warnings = []
    if table.failures:
        warnings.append(
            f"{len(table.failures)} of {summary['cases']} cases failed and are left out. Failures tend to be the "
            "most severe cases, so trust nothing near them."
        )
    if idle := plan_study(study).idle:
        warnings.append(
            f"Varying {', '.join(idle)} changes no solve, so the designs' values were not used. "
            "Give a distribution to make such a key uncertain."
        )
    if surrogate:
        response = part_of(study.kind, "cases").HEADLINE_RESPONSE
        summary["surrogate"] = {
            "response": response,
            **surrogate.scores[response],
            "inputs": list(surrogate.inputs),
            **{f"{share}_cases": len(cases) for share, cases in surrogate.split.items()},
        }
        r2 = surrogate.scores[response]["r2_test"]
        if r2 is not None and r2 < LEAST_R2:
            warnings.append(f"The surrogate fits unseen cases poorly (R2 {r2:.2f}). Solve more cases.")
    found = part_of(study.kind, "assessment").assess(study, table, surrogate)
    write_json("summary.json", summary | found | {"warnings": warnings + found["warnings"]})
    print(*found["headline"], sep="\n")
