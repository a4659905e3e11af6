"""Soil springs on a buried pipe, by the American Lifelines Alliance's guideline of 2001.

It gives the motion at which a spring yields for sand and for clay. In between, that follows the cohesion's share of the
shear strength at the pipe's depth, so that a trace of cohesion does not turn a sand into a clay.
"""

from dataclasses import dataclass
from math import degrees, exp, pi, sin, tan

_KSF = 47_880.26  # Pa


@dataclass(frozen=True)
class Spring:
    """Elastic, then perfectly plastic."""

    peak: float  # N for each metre of pipe.
    reached_at: float  # m

    @property
    def stiffness(self) -> float:
        return self.peak / self.reached_at


def _surcharge_factor(friction_angle: float) -> float:
    return exp(pi * tan(friction_angle)) * tan(pi / 4 + friction_angle / 2) ** 2


def _between(sand: float, clay: float, overburden: float, cohesion: float, friction_angle: float) -> float:
    return sand + (clay - sand) * (cohesion and cohesion / (cohesion + overburden * tan(friction_angle)))


def bearing_spring(diameter: float, depth: float, unit_weight: float, cohesion: float, friction_angle: float) -> Spring:
    """Against downward motion, in dry soil. `depth` is to the axis, the weight in N/m^3 and the angle in rad.

    Q = Nc c D + Nq g H D + Ngamma g D^2 / 2,  reached at 0.1 D in sand and 0.2 D in clay
    Nq = exp(pi tan phi) tan^2(pi/4 + phi/2),  Nc = (Nq - 1) / tan phi,  Ngamma = exp(0.18 phi[deg] - 2.5)
    """
    surcharge = _surcharge_factor(friction_angle)
    cohesive = (surcharge - 1) / tan(friction_angle) if friction_angle > 1e-6 else 2 + pi
    weight = exp(0.18 * degrees(friction_angle) - 2.5)
    peak = diameter * (cohesive * cohesion + unit_weight * (surcharge * depth + weight * diameter / 2))
    return Spring(peak, diameter * _between(0.1, 0.2, unit_weight * depth, cohesion, friction_angle))


def uplift_spring(diameter: float, depth: float, unit_weight: float, cohesion: float, friction_angle: float) -> Spring:
    """Against upward motion, with x = H / D.

    Q = Ncv c D + Nqv g H D,  Ncv = 2 x, at most 10,  Nqv = phi[deg] x / 44, at most Nq
    It is reached at 0.01 H (at most 0.1 D) in sand, and at 0.1 H (at most 0.2 D) in clay: the stiffer end of
    each of the guideline's ranges, which bends a pipe more.
    """
    ratio = depth / diameter
    weight = min(degrees(friction_angle) * ratio / 44, _surcharge_factor(friction_angle))
    peak = diameter * (min(2 * ratio, 10) * cohesion + weight * unit_weight * depth)
    sand, clay = min(0.01 * depth, 0.1 * diameter), min(0.1 * depth, 0.2 * diameter)
    return Spring(peak, _between(sand, clay, unit_weight * depth, cohesion, friction_angle))


def axial_spring(
    diameter: float, depth: float, unit_weight: float, cohesion: float, friction_angle: float, interface_angle: float
) -> Spring:
    """Against sliding along the pipe. The interface's angle of friction is the guideline's f phi.

    T = pi D alpha c + pi D H g (1 + K0) / 2 tan(f phi),  K0 = 1 - sin phi,  reached at 3 mm in sand and 8 in clay
    alpha = 0.608 - 0.123 c - 0.274 / (c^2 + 1) + 0.695 / (c^3 + 1),  with c in ksf. Past 3 ksf it keeps that value.
    """
    ksf = min(cohesion / _KSF, 3.0)
    adhesion = 0.608 - 0.123 * ksf - 0.274 / (ksf**2 + 1) + 0.695 / (ksf**3 + 1)
    friction = depth * unit_weight * (2 - sin(friction_angle)) / 2 * tan(interface_angle)
    reached_at = _between(3e-3, 8e-3, unit_weight * depth, cohesion, friction_angle)
    return Spring(pi * diameter * (adhesion * cohesion + friction), reached_at)
