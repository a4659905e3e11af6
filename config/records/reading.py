"""From a file, or a folder of them, to records of up to three components."""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import InputError
from ..text import read_text
from .archives import read_esm, read_peer, read_smc
from .component import Component, NoAcceleration
from .plain import read_plain

MOST_BYTES = 50_000_000
MOST_LINES = 5_000_000  # Seven hours, at 200 samples a second.
MOST_FILES = 5000
_OTHER_FILES = (".md", ".pdf", ".png", ".jpg", ".zip", ".gz", ".xlsx", ".docx", ".html", ".json", ".yaml", ".py", ".m")
_DIRECTIONS = r"UP|DWN|DOWN|VERT?|VERTICAL|U-?D|N-?S|E-?W|H[12]|HN[ENZ12]|F[NP]|[VUXYZNELT]|\d{1,3}"


@dataclass(frozen=True)
class Record:
    """`horizontals` has the stronger first, by peak acceleration."""

    name: str
    horizontals: tuple[Component, ...]
    vertical: Component | None

    @property
    def components(self) -> tuple[Component, ...]:
        return (*self.horizontals, *([self.vertical] if self.vertical else ()))

    @property
    def fingerprint(self) -> str:
        """Of its values, so that a file may be renamed, or saved in another way."""
        parts = (repr((one.step, one.upward)).encode() + one.acceleration.tobytes() for one in self.components)
        return hashlib.sha256(b"".join(parts)).hexdigest()[:16]

    @property
    def notes(self) -> list[str]:
        """What had to be made up for."""
        notes = [note for one in self.components for note in one.notes]
        notes += ["It has one horizontal, which acts both along and across the pipe."] * (len(self.horizontals) == 1)
        notes += ["It has no vertical."] * (not self.vertical)
        notes += [f"{one.path.name} names no direction." for one in self.horizontals if not one.direction]
        if len({one.step for one in self.components}) > 1:
            notes.append("Its components differ in time step, and are put on the finest.")
        lengths = [one.step * len(one.acceleration) for one in self.components]
        if max(lengths) - min(lengths) > max(one.step for one in self.components) * 0.99:
            notes.append(
                f"Its components last from {min(lengths):.5g} to {max(lengths):.5g} s. They start together, and the "
                "shorter ones are then at rest."
            )
        return list(dict.fromkeys(notes))


def read_file(path: Path, unit: str | None = None, step: float | None = None) -> list[Component]:
    """The format is told from the contents. Raises InputError."""
    text = read_text(path, MOST_BYTES)
    if text.count("\n") > MOST_LINES:
        raise InputError(f"{path}: has more than the limit of {MOST_LINES:,} lines. Cut it to the earthquake itself.")
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not lines:
        raise InputError(f"{path}: is empty.")
    found = next(([one] for reader in (read_smc, read_esm, read_peer) if (one := reader(path, lines))), None)
    found = found or read_plain(path, lines, unit, step)
    return [one if one.record else _named_after_its_file(one, len(found) == 1) for one in found]


def _named_after_its_file(one: Component, is_alone: bool) -> Component:
    stem = re.sub(r"(?i)[-_. ]acc\w*$", "", one.path.stem)
    patterns = (rf"(?i)(.+?)[-_. ]+({_DIRECTIONS})", r"([A-Z][A-Z0-9]*?)(UP|DWN|VER|UD|NS|EW|\d{3})") * is_alone
    named = next((match for pattern in patterns if (match := re.fullmatch(pattern, stem))), None)
    if named and one.upward:  # Its heading wins over its name.
        return replace(one, record=named[1])
    return replace(one, record=named[1], direction=named[2]) if named else replace(one, record=one.path.stem)


def _records_of(name: str, components: list[Component]) -> list[Record]:
    verticals = [one for one in components if one.upward]
    horizontals = sorted((one for one in components if not one.upward), key=lambda one: -one.peak)
    if not verticals and all(one.format == "text" and one.direction.isdecimal() for one in horizontals):
        turn = abs(int(horizontals[0].direction) - int(horizontals[-1].direction)) % 180
        if len(horizontals) != 2 or turn != 90:  # Numbers that count the files, and are no azimuths.
            return [Record(one.path.stem, (replace(one, direction=""),), None) for one in components]
    directions = [one.direction.upper() for one in horizontals]
    if len(verticals) > 1 or not 1 <= len(horizontals) <= 2 or len(set(directions)) < len(directions):
        files = ", ".join(f"{one.path.name} ({one.direction or 'no direction'})" for one in components)
        raise InputError(
            f'{components[0].path.parent}: the record "{name}" needs one or two horizontals that differ and at most '
            f"one vertical, but has {files}. A vertical is named UP, DWN, V, VER, UD or Z."
        )
    return [Record(name, tuple(horizontals), verticals[0] if verticals else None)]


def group(components: list[Component]) -> list[Record]:
    """Components make a record if they lie in one folder and name the same earthquake and station."""
    groups: dict[tuple[Path, str], list[Component]] = defaultdict(list)
    for one in components:
        groups[one.path.parent, one.record.casefold()].append(one)
    return [record for own in groups.values() for record in _records_of(own[0].record, own)]


def read_folder(folder: Path, unit: str | None = None, step: float | None = None) -> tuple[list[Record], list[str]]:
    """The records in it and under it, and each file that was passed over, with the reason.

    Raises InputError, which names every file that is damaged or ambiguous. No such file is left out in silence.
    """
    if not folder.is_dir():
        raise InputError(
            f"{folder}: {'is a file, not a' if folder.exists() else 'there is no such'} folder of records."
        )
    files: list[Path] = []
    for inside, folders, names in folder.walk():
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        files += [inside / name for name in names if not name.startswith(".")]
        if len(files) > MOST_FILES:
            raise InputError(f"{folder}: holds over {MOST_FILES:,} files. Name the folder of the records alone.")
    components, passed, problems = [], [], []
    for path in sorted(files):
        try:
            if path.suffix.lower() in _OTHER_FILES or path.name.lower() in (
                "thumbs.db",
                "desktop.ini",
                "_searchresults.csv",
            ):
                raise NoAcceleration(path, "is of another type")
            components += read_file(path, unit, step)
        except NoAcceleration as error:
            passed.append(f"{path.relative_to(folder)} {error.what}")
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    records: dict[str, Record] = {}
    for record in group(components):
        if (first := records.setdefault(record.fingerprint, record)) is not record:
            passed.append(f"{record.horizontals[0].path.relative_to(folder)} repeats {first.name}")
    if not records:
        raise InputError(f"{folder}: holds no file of accelerations." + "".join(f"\n  {one}." for one in passed[:5]))
    return list(records.values()), passed
