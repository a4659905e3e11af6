"""What a corroded pipe can carry. Arguments are SI numbers or arrays."""

import numpy as np
from numpy.typing import ArrayLike

DNV_DEEPEST = 0.85  # Share of the wall.


def burst_pressure_dnv(
    outer_diameter: ArrayLike, wall: ArrayLike, tensile_strength: ArrayLike, depth: ArrayLike, length: ArrayLike
) -> np.ndarray:
    """Burst pressure [Pa] of a pipe with one metal-loss defect, by DNV-RP-F101.

    P = 2 t f_u / (D - t) * (1 - d/t) / (1 - d / (t Q)),  Q = sqrt(1 + 0.31 l^2 / (D t))

    Holds for d/t <= 0.85 under internal pressure alone. No safety factor is applied. A defect through the wall gives 0.
    """
    diameter, wall = np.asarray(outer_diameter, float), np.asarray(wall, float)
    lost = np.clip(np.asarray(depth) / wall, 0, 1)
    bulging = np.sqrt(1 + 0.31 * np.square(length) / (diameter * wall))
    return (
        2 * wall * np.asarray(tensile_strength) / (diameter - wall) * (1 - lost) / np.maximum(1 - lost / bulging, 1e-12)
    )


def ligament_stress(
    outer_diameter: np.ndarray, wall: np.ndarray, depth: np.ndarray, pressure: np.ndarray, poissons_ratio: np.ndarray
) -> np.ndarray:
    """Von Mises stress [Pa] if the whole ring were as thin as the ligament, in a pipe that the soil holds axially.

    s = sqrt(h^2 + a^2 - h a),  h = p (D - 2 t) / (2 (t - d)),  a = nu h

    It is a membrane stress. It leaves out both the help of the sound wall and the bending at the defect's edge.
    """
    hoop = pressure * (outer_diameter - 2 * wall) / (2 * np.maximum(wall - depth, 1e-9))
    return hoop * np.sqrt(1 - poissons_ratio + np.square(poissons_ratio))
