"""Lysmer and Kuhlemeyer's dashpots, which let waves leave through a boundary."""

import numpy as np

from .compiling import kernel
from .nodes import FORCE, MOBILITY, VELOCITY, Nodes


class Dashpots:
    """`viscosity` [N s/m] is [column, station, 3], and zero away from the boundary."""

    def __init__(self, nodes: Nodes, viscosity: np.ndarray) -> None:
        self.nodes = nodes
        self._places = np.ascontiguousarray(np.argwhere(viscosity > 0))
        self._viscosity = viscosity[viscosity > 0]
        self.work = 0.0

    def add_forces(self, step: float) -> None:
        """Call last, just before the nodes take `step`: the dashpots are implicit, so they never limit it."""
        self.work += _resist(self.nodes.table, self._places, self._viscosity, (self.nodes.last_step + step) / 2)


@kernel
def _resist(nodes: np.ndarray, places: np.ndarray, viscosity: np.ndarray, kick: float) -> float:
    work = 0.0
    for i in range(len(places)):
        column, k, axis = places[i, 0], places[i, 1], places[i, 2]
        gain = nodes[column, MOBILITY + axis, k] * kick / 2
        free = nodes[column, VELOCITY + axis, k] + gain * nodes[column, FORCE + axis, k]
        velocity = free / (1 + gain * viscosity[i])
        nodes[column, FORCE + axis, k] -= viscosity[i] * velocity
        work += viscosity[i] * velocity * velocity * kick
    return work
