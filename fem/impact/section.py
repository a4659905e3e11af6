"""The soil's cross-section, meshed with quadrilaterals by gmsh.

A regular patch lies under the rock, where the soil flows, and a regular ring around the pipe. The rest is unstructured
and grows away from them. gmsh meshes at twice the size and splits every cell, so no triangle is left.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from math import cos, pi, sin

import gmsh
import numpy as np

from .case import Geometry
from .grading import Resolution

_ELONGATION = 1.25  # Cells under the rock start taller than wide, since the rock flattens them.


@contextmanager
def _model() -> Iterator[None]:
    ours = not gmsh.isInitialized()
    if ours:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.model.add("pipehazard section")
    options = {
        "General.Terminal": 0,
        "Mesh.Algorithm": 6,
        "Mesh.RecombineAll": 1,
        "Mesh.RecombinationAlgorithm": 1,
        "Mesh.SubdivisionAlgorithm": 1,
        "Mesh.Smoothing": 10,
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.MeshSizeExtendFromBoundary": 0,
    }
    before = {name: gmsh.option.getNumber(name) for name in options}
    try:
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        yield
    finally:
        gmsh.model.remove()
        if ours:
            gmsh.finalize()
        else:
            for name, value in before.items():
                gmsh.option.setNumber(name, value)


class _Sketch:
    """Points and curves that are made once, however often they are named."""

    def __init__(self) -> None:
        self._points: dict[tuple[float, float], int] = {}
        self._curves: dict[tuple[int, int], int] = {}

    def point(self, at: tuple[float, float]) -> int:
        key = round(at[0], 9), round(at[1], 9)
        if key not in self._points:
            self._points[key] = gmsh.model.geo.addPoint(*key, 0)
        return self._points[key]

    def curve(
        self, start: tuple[float, float], end: tuple[float, float], cells: int = 0, centre: tuple | None = None
    ) -> int:
        a, b = self.point(start), self.point(end)
        if (b, a) in self._curves:
            return -self._curves[b, a]
        if (a, b) not in self._curves:
            geo = gmsh.model.geo
            self._curves[a, b] = geo.addCircleArc(a, self.point(centre), b) if centre else geo.addLine(a, b)
            if cells:
                geo.mesh.setTransfiniteCurve(self._curves[a, b], cells + 1)
        return self._curves[a, b]

    def loop(self, corners: list[tuple[float, float]]) -> int:
        return gmsh.model.geo.addCurveLoop([self.curve(a, b) for a, b in pairwise([*corners, corners[0]])])

    def regular(self, corners: list[tuple[float, float]]) -> None:
        gmsh.model.geo.mesh.setTransfiniteSurface(gmsh.model.geo.addPlaneSurface([self.loop(corners)]))


def mesh_section(
    geometry: Geometry, resolution: Resolution, box: tuple[float, float, float], half: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Points [n, 2] and anticlockwise quadrilaterals. `box` is (left, right, bottom); `half` cuts it along x = 0."""
    left, right, bottom = box
    radius, centre = geometry.outer_diameter / 2, (0.0, -geometry.axis_depth)
    fine = 2 * geometry.rock_size / 2 / resolution.under_rock
    # A small rock on thin cover needs small cells at the pipe too. All these sizes are twice the final ones.
    arcs = max(resolution.around_pipe // 2, round(pi * radius / (fine + resolution.growth * 2 * geometry.cover)))
    arcs = max(arcs, round(pi * radius / geometry.cover))
    ring = min(pi * radius / arcs * 0.8, geometry.cover / 4)
    room = geometry.cover - ring
    reach = fine * (resolution.under_rock // 2 + max(1, resolution.under_rock // 4))
    rows = max(1, round(min(2.5 * geometry.rock_size, 0.8 * room) / (fine * _ELONGATION)))
    floor = -min(rows * fine * _ELONGATION, 0.8 * room)
    near, far = (0.0 if half else geometry.lateral_offset - reach), geometry.lateral_offset + reach

    with _model():
        sketch = _Sketch()
        patch = [(near, 0.0), (near, floor), (far, floor), (far, 0.0)]
        for (a, b), cells in zip(pairwise([*patch, patch[0]]), [rows, round((far - near) / fine)] * 2, strict=True):
            sketch.curve(a, b, cells)
        sketch.regular(patch)

        angles = np.linspace(0, pi, 3) if half else np.linspace(0, 2 * pi, 5)
        inner, outer = ([(r * sin(a), centre[1] + r * cos(a)) for a in angles] for r in (radius, radius + ring))
        for i in range(len(angles) - 1):
            cells = (arcs + 1) // 2 if i in (0, 3) else arcs // 2
            sketch.curve(inner[i], inner[i + 1], cells, centre)
            sketch.curve(outer[i], outer[i + 1], cells, centre)
            sketch.curve(inner[i], outer[i], 1)
            sketch.curve(inner[i + 1], outer[i + 1], 1)
            sketch.regular([inner[i], inner[i + 1], outer[i + 1], outer[i]])

        outline = [(left, bottom), (right, bottom), (right, 0.0), patch[3], patch[2], patch[1]]
        if half:
            loops = [sketch.loop([*outline, *outer])]
        else:
            loops = [sketch.loop([*outline, patch[0], (left, 0.0)]), sketch.loop(outer[:-1])]
        gmsh.model.geo.addPlaneSurface(loops)
        gmsh.model.geo.synchronize()

        def size(dim: int, tag: int, x: float, y: float, z: float, proposed: float) -> float:
            from_patch = np.hypot(max(near - x, x - far, 0), max(floor - y, 0))
            from_ring = max(np.hypot(x, y - centre[1]) - radius - ring, 0)
            growth = 2 * resolution.growth
            return min(1.2 * fine + growth * from_patch, pi * (radius + ring) / arcs + growth * from_ring)

        gmsh.model.mesh.setSizeCallback(size)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElementsByType(3)[1]

    used, quads = np.unique(corners, return_inverse=True)
    points = coordinates.reshape(-1, 3)[np.argsort(tags)[np.searchsorted(np.sort(tags), used)], :2]
    return _tidied(points, quads.reshape(-1, 4))


def _tidied(points: np.ndarray, quads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Turn every cell anticlockwise, and number cells and points so that neighbours are close in memory."""
    first, second = points[quads[:, 2]] - points[quads[:, 0]], points[quads[:, 3]] - points[quads[:, 1]]
    clockwise = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
    quads[clockwise] = quads[clockwise, ::-1]
    centres = points[quads].mean(axis=1).round(9)
    quads = quads[np.lexsort((centres[:, 0], -centres[:, 1]))]
    order = np.argsort(np.unique(quads, return_index=True)[1])
    return points[order], np.argsort(order)[quads]
