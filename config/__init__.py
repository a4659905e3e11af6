"""What a user can say: study files, with their units, distributions and designs."""

from .errors import InputError
from .loading import load_study

__all__ = ["InputError", "load_study"]
