"""Finds the modules of a kind of study.

Each kind is a package here, with `assessment` and `report`. One that solves cases also has `cases`, `solving` and
`cautions`, and for adaptive sampling `probing`. Its `cases.tasks_of` lists the work of its `cases.RULES`. If some cases
are solved in one pass, `cases.batches_of` groups them. If it samples its solves, `cases.drawn_cases` gives them.
"""

from importlib import import_module
from types import ModuleType


def package_of(kind: str) -> str:
    return kind.replace("-", "_")


def part_of(kind: str, module: str) -> ModuleType:
    return import_module(f".{package_of(kind)}.{module}", __package__)
