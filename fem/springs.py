"""Soil springs on a buried pipe, by the American Lifelines Alliance's guideline of 2001."""

from dataclasses import dataclass
from math import degrees, exp, pi, tan


@dataclass(frozen=True)
class Spring:
    """Elastic, then perfectly plastic."""

    peak: float  # N for each metre of pipe.
    reached_at: float  # m

    @property
    def stiffness(self) -> float:
        return self.peak / self.reached_at


def bearing_spring(diameter: float, depth: float, unit_weight: float, cohesion: float, friction_angle: float) -> Spring:
    """Against downward motion, in dry soil. `depth` is to the axis, the weight in N/m^3 and the angle in rad.

    Q = Nc c D + Nq g H D + Ngamma g D^2 / 2,  reached at 0.2 D with cohesion and at 0.1 D without
    Nq = exp(pi tan phi) tan^2(pi/4 + phi/2),  Nc = (Nq - 1) / tan phi,  Ngamma = exp(0.18 phi[deg] - 2.5)
    """
    surcharge = exp(pi * tan(friction_angle)) * tan(pi / 4 + friction_angle / 2) ** 2
    cohesive = (surcharge - 1) / tan(friction_angle) if friction_angle > 1e-6 else 2 + pi
    weight = exp(0.18 * degrees(friction_angle) - 2.5)
    peak = diameter * (cohesive * cohesion + unit_weight * (surcharge * depth + weight * diameter / 2))
    return Spring(peak, diameter * (0.2 if cohesion else 0.1))
