"""OpenFOAM's text files."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np


def _entry(value: Any, indent: str = "") -> str:
    if isinstance(value, Mapping):
        return f"\n{indent}{{\n{_entries(value, indent + '    ')}{indent}}}"
    if isinstance(value, list | tuple | np.ndarray):
        return "(" + " ".join(_entry(one, indent) for one in value) + ")"
    return (
        f"{value:.12g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)
    )


def _entries(entries: Mapping[str, Any], indent: str = "") -> str:
    lines = (
        f"{indent}{name} {_entry(one, indent)}{'' if isinstance(one, Mapping) else ';'}\n"
        for name, one in entries.items()
    )
    return "".join(lines)


def write_file(path: Path, body: Mapping[str, Any] | str, kind: str = "dictionary") -> None:
    header = {"FoamFile": {"version": "2.0", "format": "ascii", "class": kind, "object": path.name}}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(_entries(header) + "\n" + (body if isinstance(body, str) else _entries(body)), "ascii")


def listed(rows: np.ndarray, form: str) -> str:
    """A long list, with a row of the array on each line."""
    return f"{len(rows)}\n(\n" + (form + "\n") * len(rows) % tuple(rows.ravel().tolist()) + ")\n"


def named_list(entries: Mapping[str, Mapping[str, Any]]) -> str:
    return f"{len(entries)}\n(\n{_entries(entries)})\n"


def read_field(path: Path, cells: int | None = None) -> np.ndarray:
    """The values in the cells, as [cell, component]. A uniform field needs their number."""
    text = path.read_text("ascii")
    if uniform := re.search(r"internalField\s+uniform\s+([^;]+);", text):
        return np.tile(np.array(uniform[1].strip("()").split(), float), (cells or 1, 1))
    found = re.search(r"internalField\s+nonuniform\s+List<\w+>\s*(\d+)\s*\(([^;]*);", text)
    if not found:
        raise ValueError(f"{path} holds no field")
    return np.array(found[2].replace("(", " ").replace(")", " ").split(), float).reshape(int(found[1]), -1)
