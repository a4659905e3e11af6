"""Vector algebra on lanes. A tensor is a tuple of its three columns."""

from .compiling import inline
from .lanes import Lanes, Vector, maximum, minimum, shifted, sqrt, vector

type Tensor = tuple[Vector, Vector, Vector]

TINY = 1e-20  # Keeps 0/0 out of a ratio, and is far from underflow in single precision.


@inline
def dot(a: Vector, b: Vector) -> Lanes:
    return a.x * b.x + a.y * b.y + a.z * b.z


@inline
def cross(a: Vector, b: Vector) -> Vector:
    return vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


@inline
def apply(tensor: Tensor, a: Vector) -> Vector:
    return tensor[0] * a.x + tensor[1] * a.y + tensor[2] * a.z


@inline
def add_outer(tensor: Tensor, a: Vector, b: Vector) -> Tensor:
    return tensor[0] + a * b.x, tensor[1] + a * b.y, tensor[2] + a * b.z


@inline
def shrink_to(limit: Lanes, squared_length: Lanes) -> Lanes:
    """The factor, at most one, that brings a length down to a limit."""
    return minimum(1.0, limit / sqrt(maximum(TINY, squared_length)))


@inline
def join_faces(last: tuple[Vector, ...], near: tuple[Vector, ...], far: tuple[Vector, ...]) -> tuple[Vector, ...]:
    """Four forces at each station: from the near face of its element, and the far face of the element before it.

    Adding them here spares a second, overlapping write to memory, which would stall the processor.
    """
    return (
        near[0] + shifted(last[0], far[0]),
        near[1] + shifted(last[1], far[1]),
        near[2] + shifted(last[2], far[2]),
        near[3] + shifted(last[3], far[3]),
    )
