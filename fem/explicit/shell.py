"""A swept shell, and its motion over several of its own short steps."""

import numpy as np

from . import shell_element as element
from .algebra import cross, join_faces
from .compiling import inline, kernel
from .interface import NO_SPRINGS, Bond, press_on_shell
from .lanes import WIDTH, load_vector, spread, store, total, vector
from .nodes import Nodes, accelerate, kinetic_energy, lump, move, table
from .shell_element import DIRECTOR, INERTIA, MOMENT, SPIN, SPIN_MOBILITY, push_edge, update_shell
from .steel import Steel


class Shell:
    """Pairs of columns, swept through `points` [column, station, 3]. The elements must be rectangles.

    `thickness` and `offset` are one value or [pair, layer]; the offset is from the nodes to the middle of the wall,
    along the normal. `pressure` follows the surface and pushes along the normal.
    """

    def __init__(
        self,
        points: np.ndarray,
        pairs: np.ndarray,
        steel: Steel,
        thickness: np.ndarray | float,
        offset: np.ndarray | float = 0.0,
        dtype: type = np.float32,
    ) -> None:
        self.nodes = Nodes(points, dtype, element.SHELL_NODE_FIELDS)
        self.pairs = np.ascontiguousarray(pairs, np.int64)
        self.steel = steel
        self.rule: np.ndarray = (element.SIMPSON if steel.yield_strength else element.FACES).astype(dtype)
        fields = element.POINTS + element.POINT_FIELDS * len(self.rule)
        self.table = table(len(pairs), fields, self.nodes.stations - 1, dtype)
        by_point = self.table[:, element.POINTS :].reshape(len(pairs), len(self.rule), element.POINT_FIELDS, -1)
        self.stress, self.plastic_strain = by_point[:, :, :3], by_point[:, :, 3]  # [pair, point, (component,) layer]
        self.spin, self.director = self.nodes.vectors(SPIN), self.nodes.vectors(DIRECTOR)
        self.held_spin = np.zeros(points.shape, bool)
        self.springs, self.bond = NO_SPRINGS.astype(dtype), Bond()
        self.pressure = self.work = self.hourglass_work = self.interface_work = 0.0

        across = points[pairs[:, 1], :-1] - points[pairs[:, 0], :-1]
        along = np.diff(points[pairs[:, 0]], axis=1)
        a, b = np.linalg.norm(across, axis=-1), np.linalg.norm(along, axis=-1)
        self.area, self.thickness = a * b, np.broadcast_to(thickness, a.shape)
        for field, value in enumerate((1 / a, 1 / b, self.area, self.thickness, offset)):
            self.table[:, field] = value
        normals = np.cross(across, along) / self.area[..., None]
        director = np.stack([self.lump(normals[..., i]) for i in range(3)], axis=-1)
        self.director[:] = director / np.linalg.norm(director, axis=-1, keepdims=True)

        # Rotary inertia is raised until the fastest mode is an in-plane one, as is usual. It fades with the mesh size.
        self._gyration = min(a.min(), b.min()) ** 2 / 6 + self.thickness.max() ** 2 / 3
        nu, p, q = steel.poissons_ratio, 1 / a**2, 1 / b**2
        in_plane = 2 * steel.youngs_modulus / (1 - nu**2) * (p + q + np.sqrt((p - q) ** 2 + 4 * nu**2 * p * q))
        self.stiffness = self.lump(in_plane * (1 + offset**2 / self._gyration) * self.area * self.thickness)
        self.mass = self.lump(steel.density * self.area * self.thickness)
        self.set_mass(self.mass)

    @property
    def elements(self) -> int:
        return self.area.size

    def lump(self, values: np.ndarray) -> np.ndarray:
        return lump(self.pairs, values, len(self.nodes.table))

    def set_mass(self, mass: np.ndarray) -> None:
        """Give the nodes their mass, and put `nodes.held` and `held_spin` into effect."""
        self.nodes.set_mass(mass)
        inertia = self.mass * (mass / self.mass).max() * self._gyration
        self.nodes.scalars(INERTIA)[:] = inertia
        self.nodes.vectors(SPIN_MOBILITY)[:] = ~self.held_spin / inertia[..., None]
        self.stable_step = 2 * float(np.sqrt(mass / (self.stiffness + self.nodes.contact_stiffness)).min())

    def restart(self) -> None:
        """Work out the forces afresh, after the state or the loads were set from outside."""
        self.nodes.last_step = 0.0
        self.advance(0.0, 1)

    def advance(self, step: float, count: int, retention: float = 1.0) -> None:
        """Take `count` steps. `retention` is the share of its velocity that a node keeps in each, for damping."""
        parts = self.nodes.table, self.pairs, self.table, self.steel, self.rule, self.springs, self.bond
        work = _advance(*parts, float(self.pressure), self.nodes.last_step, step, count, retention)
        self.nodes.last_step = step
        self.work += work[0]
        self.hourglass_work += work[1]
        self.interface_work += work[2]

    def kinetic_energy(self) -> float:
        turning = kinetic_energy(self.nodes.table, SPIN, MOMENT, SPIN_MOBILITY, INERTIA, self.nodes.last_step / 2)
        return self.nodes.kinetic_energy() + turning


@inline
def _turn(nodes: np.ndarray, column: int, k: int, kick: float, step: float, retention: float) -> None:
    moment, mobility = load_vector(nodes, column, MOMENT, k), load_vector(nodes, column, SPIN_MOBILITY, k)
    spin = accelerate(load_vector(nodes, column, SPIN, k), moment, mobility, kick, retention)
    director = load_vector(nodes, column, DIRECTOR, k)
    store(nodes, column, SPIN, k, spin)
    store(nodes, column, DIRECTOR, k, director + cross(spin, director) * step)
    store(nodes, column, MOMENT, k, moment * 0.0)


@kernel
def _advance(
    nodes: np.ndarray,
    pairs: np.ndarray,
    elements: np.ndarray,
    steel: Steel,
    rule: np.ndarray,
    springs: np.ndarray,
    bond: Bond,
    pressure: float,
    last_step: float,
    step: float,
    count: int,
    retention: float,
) -> tuple[float, float, float]:
    work = hourglass_work = interface_work = 0.0
    zero = spread(0.0, nodes)
    nothing = vector(zero, 0, 0), vector(zero, 0, 0), vector(zero, 0, 0), vector(zero, 0, 0)
    for _ in range(count):
        kick, last_step = (last_step + step) / 2, step
        for column in range(nodes.shape[0]):
            part = spread(0.0, nodes)
            for k in range(0, nodes.shape[2], WIDTH):
                move(nodes, column, k, kick, step, retention)
                _turn(nodes, column, k, kick, step, retention)
                if len(springs):
                    part += press_on_shell(nodes, springs, column, k, bond, step, 1 / count)
            interface_work += total(part)
        for cell in range(len(pairs)):
            first, second = pairs[cell, 0], pairs[cell, 1]
            part, hourglass_part, last = zero, zero, nothing
            for k in range(0, elements.shape[2], WIDTH):
                near, far, done, hourglass_done = update_shell(
                    nodes, first, second, elements, cell, k, steel, rule, pressure, step
                )
                push_edge(nodes, first, second, k, join_faces(last, near, far))
                part, hourglass_part, last = part + done, hourglass_part + hourglass_done, far
            push_edge(nodes, first, second, elements.shape[2], join_faces(last, nothing, nothing))
            work += total(part)
            hourglass_work += total(hourglass_part)
    return work, hourglass_work, interface_work
