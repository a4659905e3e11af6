"""Everything that decides the result of one impact, in SI units.

Axes: x across the pipe, y up, z along it. The ground is y = 0, the pipe's axis is at x = 0, and the rock lands at z = 0.
"""

from dataclasses import dataclass, fields
from typing import Any, Self

GRAVITY = 9.80665


@dataclass(frozen=True)
class Geometry:
    """What decides the mesh."""

    outer_diameter: float
    wall: float
    cover: float
    defect_length: float  # Zero for a sound pipe.
    defect_width: float
    defect_angle: float
    rock_size: float
    axial_offset: float
    lateral_offset: float
    domain_length: float
    domain_width: float
    domain_depth: float
    resolution: str
    use_symmetry: bool

    @property
    def axis_depth(self) -> float:
        return self.cover + self.outer_diameter / 2

    @property
    def mean_radius(self) -> float:
        return (self.outer_diameter - self.wall) / 2


@dataclass(frozen=True)
class Site:
    """With the geometry, what decides the state of rest before the impact."""

    defect_depth: float
    defect_side: str
    pressure: float
    steel: str
    steel_density: float
    steel_modulus: float
    steel_poissons_ratio: float
    yield_strength: float  # These two are zero for elastic steel, which has no use for them.
    tensile_strength: float
    soil_density: float
    soil_modulus: float
    soil_poissons_ratio: float
    friction_angle: float
    dilation_angle: float
    cohesion: float
    tension_limit: float
    match: str
    interface: str
    interface_friction: float
    precision: str


@dataclass(frozen=True)
class Blow:
    """The rock, and how its impact is followed."""

    mass: float
    velocity: float
    shape: str
    friction: float
    boundaries: str
    duration: float | None
    step_safety: float
    max_subcycles: int
    averaging_length: float


@dataclass(frozen=True)
class ImpactCase:
    geometry: Geometry
    site: Site
    blow: Blow

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`."""
        return cls(**{part.name: part.type(**data[part.name]) for part in fields(cls)})  # type: ignore[operator]


class SolveError(RuntimeError):
    """A solve gave no result that can be trusted. The message names the cause."""
