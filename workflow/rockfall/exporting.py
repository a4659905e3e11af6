"""Writes a case for another solver."""

from pathlib import Path
from typing import Any

from ...config.errors import InputError
from ...fem.decks.writing import HEADING, write_deck
from ...fem.impact.case import ImpactCase, SolveError
from ..folder import write_text
from ..step import StepError


def export_case(problem: dict[str, Any], file: Path, code: str) -> list[str]:
    """Returns how the deck's model differs from ours. An earlier export is replaced, but no other file is."""
    try:
        if file.exists() and file.stat().st_size and not file.read_bytes().startswith(HEADING.encode()):
            raise InputError(f"{file}: exists, and is not a deck from pipehazard. Choose another name.")
        text, notes = write_deck(ImpactCase.from_dict(problem), code)
        write_text(file, text)
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}.") from None
    except SolveError as error:
        raise StepError(f"The case cannot be exported: {error}.") from None
    return notes
