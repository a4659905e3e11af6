"""Bad input, and the words for it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. Each line of the message names a place, a cause and, where there is one, a cure."""


def nearest(word: str, choices: Iterable[str]) -> str | None:
    matches = get_close_matches(word[:200].lower(), list(choices), n=1, cutoff=0.6)
    return matches[0] if matches else None


def one_of(choices: Iterable[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last
