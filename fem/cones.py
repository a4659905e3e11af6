"""The Drucker-Prager cone that stands for Mohr-Coulomb: sqrt(J2) <= scale (c + p tan phi), at the mean pressure p."""

from math import sin, sqrt, tan


def cone_scale(angle: float, match: str) -> float:
    """For a friction angle in rad, and the state of stress in which the two meet.

    compression, extension:  6 cos(phi) / (sqrt3 (3 -+ sin(phi)))
    plane-strain:            3 / sqrt(9 + 12 tan(phi)^2); exact for associated flow
    """
    if match == "plane-strain":
        return 3 / sqrt(9 + 12 * tan(angle) ** 2)
    return 6 * sqrt((1 - sin(angle) ** 2) / 3) / (3 + {"compression": -1, "extension": 1}[match] * sin(angle))
