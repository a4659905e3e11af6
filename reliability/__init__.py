"""Limit states of a corroded pipe, and the probability that one is reached during its life."""

from .capacity import burst_pressure_dnv
from .passage import first_passage

__all__ = ["burst_pressure_dnv", "first_passage"]
