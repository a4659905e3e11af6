"""Writes a case for another solver."""

from pathlib import Path

from ..config.errors import InputError
from ..config.study import Study
from ..fem.errors import SolveError
from .folder import write_text
from .kinds import part_of
from .planning import case_of
from .step import StepError


def export_case(study: Study, file: Path, code: str) -> list[str]:
    """Returns how the deck's model differs from ours. An earlier export is replaced, but no other file is."""
    try:
        start = file.read_bytes()[:200] if file.exists() else b""
        if start and not (start.startswith(b"*HEADING\n") and b", from pipehazard. Units" in start):
            raise InputError(f"{file}: exists, and is not a deck from pipehazard. Choose another name.")
        text, notes = part_of(study.kind, "solving").deck_of(case_of(study, study.values())[1], code)
        write_text(file, text)
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}.") from None
    except SolveError as error:
        raise StepError(f"The case cannot be exported: {error}.") from None
    return notes
