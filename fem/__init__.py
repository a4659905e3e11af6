"""Mechanics: meshes, materials and solvers. Values go in and frozen results come out."""

from typing import TYPE_CHECKING

from .beam import BeamResult, beam_impact
from .impact.case import SolveError, impact_case
from .impact.result import ImpactResult

if TYPE_CHECKING:  # Each solve is a process of its own, and must not pay for loading the study models.
    from ..config.study import Study

__all__ = ["BeamResult", "ImpactResult", "SolveError", "estimate_rockfall", "solve_rockfall"]


def solve_rockfall(study: "Study", threads: int = 1) -> ImpactResult:
    """Solve a rockfall study at its nominal values, on one thread or two; the result is the same.

    Raises SolveError if the result cannot be trusted.
    """
    from .impact.solve import solve_impact  # Loads Numba.

    return solve_impact(impact_case(study.resolve(study.values())), threads=threads)


def estimate_rockfall(study: "Study") -> BeamResult:
    """The analytic model at the study's nominal values: a beam on a foundation, under an energy-balance force."""
    return beam_impact(impact_case(study.resolve(study.values())))
