"""Solves a case by the model that it names."""

from .case import GroundCase
from .result import SubsidenceResult


def solve_ground(case: GroundCase) -> SubsidenceResult:
    if case.model == "beam":
        from .beam import solve_beam

        return solve_beam(case)
    from .solve import solve_solid  # Needs DOLFINx.

    return solve_solid(case)
