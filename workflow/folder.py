"""A result folder: who may write in it, how files get there whole, and the hashes that name things in it."""

import fcntl
import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any

FORMAT = 1
ROOT = Path(__file__).resolve().parents[1]
PRIVATE = Path(".pipehazard")
SURROGATE = "surrogate.json"
LINE_FILES = ("dig-list.csv", "dig-list.xlsx", "kilometres.csv", "defect-years.csv", "rows.csv")
_OURS = (
    *("study.yaml", "cases.json", "table.csv", "failures.json", "surrogate.json", "summary.json", "report.html"),
    *("cases", "meshes", "rests", "rounds", "surrogates", "logs"),
)


def surrogate_file(design: str | None) -> str:
    return f"surrogates/{design}.json" if design else SURROGATE


def digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]


def file_hash(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


@cache
def source_hash(*places: str) -> str:
    """Of the package's own files and folders. Snakemake does not notice edits to imported code."""
    files = [file for place in places for file in sorted((ROOT / place).rglob("*")) or [ROOT / place]]
    return digest([file.read_text("utf-8") for file in files if file.suffix in (".py", ".html", ".css")])


@contextmanager
def whole(path: str | Path) -> Iterator[Path]:
    """Gives a name to write to. The file gets its real name only once all of it is on the disk."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        yield partial
        with partial.open("rb") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with whole(path) as partial:
        partial.write_text(text, "utf-8")


def write_json(path: str | Path, data: dict[str, Any]) -> None:
    write_text(path, json.dumps({"format": FORMAT, **data}, indent=1, allow_nan=False) + "\n")


def read_json(path: str | Path) -> dict[str, Any]:
    return json.loads(Path(path).read_bytes())


def case_result(folder: Path, case: str) -> dict[str, Any] | None:
    """None if the case has no result, or a damaged one."""
    try:
        result = read_json(folder / "cases" / case / "result.json")
    except (OSError, ValueError):
        return None
    return result if isinstance(result, dict) and "status" in result else None


def claim(folder: Path, kind: str = "") -> None:
    """Make the folder ours. Raises OSError if it cannot be written, or if that would harm someone's files."""
    was, of_a_line = _kind_of_result(folder), folder / PRIVATE / "line"
    names = [*_OURS] if not (folder / PRIVATE).is_dir() and not was else []
    names += [*LINE_FILES, "zones"] if kind == "line" and was != kind and not of_a_line.exists() else []
    for name in (name for name in names if (folder / name).exists()):
        raise FileExistsError(0, f"it holds a {name} that is not pipehazard's. Choose another folder")
    (folder / PRIVATE).mkdir(parents=True, exist_ok=True)
    if kind == "line":
        of_a_line.touch()


def _kind_of_result(folder: Path) -> str | None:
    """A copy of a result folder may have lost its hidden files."""
    try:
        summary = read_json(folder / "summary.json")
        return summary["kind"] if "pipehazard" in summary["versions"] else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def lock(folder: Path) -> IO[str]:
    """Hold the folder until the file is closed. The system lets go if the run is killed, so no lock goes stale."""
    file = (folder / PRIVATE / "lock").open("w")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise BlockingIOError(0, "another run is using it") from None
    return file
