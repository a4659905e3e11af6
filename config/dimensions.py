"""Whether the units of an expression's variables agree."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .expression import COMPARISONS, OPERATIONS, Expression, Step

type Powers = tuple[float, float, float]  # Of length, mass and time.

NONE: Powers = (0, 0, 0)
TIME: Powers = (0, 0, 1)
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3, "abs": 1, "negate": 1, "sign": 0}
_ALIKE = {"+": "adds", "-": "subtracts", **dict.fromkeys(("min", "max", "hypot", "atan2", "where"), "combines")}


@dataclass(frozen=True)
class _Term:
    powers: np.ndarray
    constant: float | None = None

    def __str__(self) -> str:
        parts = [
            unit + f"^{n:g}" * (n != 1) for unit, n in zip(("m", "kg", "s"), self.powers.tolist(), strict=True) if n
        ]
        return f"a value in {' '.join(parts)}" if parts else "a bare number"


def check_units(expression: Expression, powers: Mapping[str, Powers]) -> None:
    """Raises ValueError with the rest of a sentence that starts with the key's name. A plain 0 has any unit."""

    def leaf(step: Step) -> _Term:
        return _Term(np.array(powers[step[1]], float)) if step[0] == "name" else _Term(np.zeros(3), step[1])

    def apply(operation: str, terms: list[_Term]) -> _Term:
        if all(term.constant is not None for term in terms):
            with np.errstate(all="ignore"):
                return _Term(np.zeros(3), float(OPERATIONS[operation](*(term.constant for term in terms))))
        return _Term(_powers(operation, terms).round(9))

    expression.fold(leaf, apply)


def _powers(operation: str, terms: list[_Term]) -> np.ndarray:
    first, last = terms[0], terms[-1]
    if operation in ("*", "/"):
        return first.powers + last.powers * (1 if operation == "*" else -1)
    if operation in _ROOTS:
        return first.powers * _ROOTS[operation]
    if operation == "pow" and last.constant is not None:
        return first.powers * last.constant
    if operation in _ALIKE or operation in COMPARISONS:
        alike = [term for term in (terms[1:] if operation == "where" else terms) if term.constant != 0] or [last]
        if other := next((term for term in alike if (term.powers != alike[0].powers).any()), None):
            raise ValueError(f"{_ALIKE.get(operation, 'compares')} {alike[0]} and {other}")
        return alike[0].powers * (operation in _ALIKE and operation != "atan2")
    if other := next((term for term in terms if term.powers.any()), None):
        raise ValueError(f"takes {'a varying power' if operation == 'pow' else operation} of {other}")
    return first.powers
