"""One direction of a recorded ground motion, and what the readers of its formats share."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..units import ACCELERATION

FEWEST_SAMPLES = 10
_LONGEST_STEP = 0.1  # s
_MOST_PEAK = 10 * ACCELERATION.usual_in_si  # Over twice the strongest that has been recorded.

_UP, _DOWN = r"UP|V|VERT?|VERTICAL|VRT|U-?D|UP-?DOWN|U|A?Z|[A-Z]{2}Z", r"DWN|DOWN|DN"
_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 1e-3, "in": 0.0254, "inch": 0.0254, "ft": 0.3048}
_SECOND = r"s(?:ec)?"
_PER_SECOND_SQUARED = rf" ?/ ?{_SECOND}(?: ?(?:\^|\*\*)? ?[2²]| ?/ ?{_SECOND})|[ .*·]{_SECOND}\^?-2"
_UNIT = re.compile(rf"(?<![a-z/])(?:(mm|cm|m|inch|in|ft)(?:{_PER_SECOND_SQUARED})|(gal|% ?g|mg|g)s?)(?![a-z\d/])")
_BY_NAME = {"g": 1.0, "%g": 0.01, "mg": 1e-3}
# "g" alone may be an initial or a station's name, so it needs a bracket or a word before it.
_BEFORE_A_NAME = re.compile(r"(?:[\[(_/]|\b(?:units?|in|of|are|acc\w*)\b[\s:=,;\"']*)\s*$")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?")


class NoAcceleration(InputError):
    """The file holds something else. In a folder of records it is passed over, by name."""

    def __init__(self, path: Path, what: str) -> None:
        super().__init__(f"{path}: {what}. A ground-motion file must hold accelerations.")
        self.what = what


@dataclass(frozen=True)
class Component:
    path: Path
    format: str
    record: str  # What the components of one record have in common.
    direction: str  # As the file names it. Empty if it does not.
    step: float
    acceleration: np.ndarray  # m/s^2, with the file's own sign.
    unit: str  # Of the file.
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.acceleration) < FEWEST_SAMPLES:
            raise InputError(f"{self.path}: has only {len(self.acceleration)} values. Is it cut short?")
        if not 1e-5 <= self.step <= _LONGEST_STEP:
            raise InputError(
                f"{self.path}: has a time step of {self.step:g} s. It must be from 0.00001 to {_LONGEST_STEP} s."
            )
        if not 0 < self.peak <= _MOST_PEAK:
            raise InputError(
                f"{self.path}: read in {self.unit}, its peak is {ACCELERATION.show(self.peak)}, which is no ground "
                "motion. Check its unit and its values."
            )

    @property
    def peak(self) -> float:
        return float(np.abs(self.acceleration).max())

    @property
    def upward(self) -> int:
        """1 for a vertical that counts up, -1 for one that counts down, and 0 for any other."""
        words = self.direction.upper().split()
        return next((sign for sign, name in ((1, _UP), (-1, _DOWN)) for word in words if re.fullmatch(name, word)), 0)


def units_in(text: str, is_bare: bool = False) -> dict[float, str]:
    """The units of acceleration that a header states, by their size in m/s^2. `is_bare` text is only a unit."""
    found, text = {}, text.lower()
    for match in _UNIT.finditer(text):
        if length := match[1]:
            found[_LENGTHS[length]] = f"{length}/s^2"
        elif is_bare or _BEFORE_A_NAME.search(text[: match.start()]):
            name = match[2].replace(" ", "")
            found[0.01 if name == "gal" else _BY_NAME[name] * ACCELERATION.usual_in_si] = name
    return found


def refuse_other_motion(path: Path, words: str) -> None:
    """If the words that describe a file's values name something else than acceleration."""
    other = re.search(r"(?<![a-z])(vel(?:oc[a-z]*)?|disp(?:l[a-z]*)?|spectr(?:um|a))(?![a-z])", words.lower())
    if other and (other[1].startswith("spectr") or "acc" not in words.lower()):
        what = {"v": "velocities", "d": "displacements", "s": "a spectrum"}[other[1][0]]
        raise NoAcceleration(path, f"holds {what}")


def counted_values(path: Path, lines: list[tuple[int, str]], count: int) -> np.ndarray:
    """Numbers in Fortran's fields, which may touch, and of which the header has promised `count`."""
    words: list[str] = []
    for number, line in lines:
        if _NUMBER.sub("", line).strip() or re.search(r"\.\d*\.", line):
            cause = "is cut short" if number == lines[-1][0] and len(words) + 8 < count else "is not a row of numbers"
            raise InputError(f'{path}, line {number}: "{line.strip()[:60]}" {cause}.')
        words += _NUMBER.findall(line)
    if len(words) < count:
        raise InputError(
            f"{path}: has {len(words):,} values, but its header says {count:,}. It is cut short, or the count is wrong."
        )
    values = np.array([word.lower().replace("d", "e") for word in words], float)
    if len(words) >= count + 8 or values[count:].any():  # Zeros may fill the last row.
        raise InputError(f"{path}: has {len(words):,} values, but its header says {count:,}. The count is wrong.")
    shapes = [
        re.sub(r"\d", "0", word.partition(".")[2]).replace("+", "-") for word in words[max(0, count - 30) : count]
    ]
    if len(set(shapes[:-1])) == 1 and len(shapes[-1]) < len(shapes[0]) and values[count - 1]:
        raise InputError(f'{path}: is cut short in its last value, "{words[count - 1]}".')
    return values[:count]
