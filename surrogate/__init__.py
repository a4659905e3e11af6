"""Designs of experiments, and neural networks that stand in for the solver."""

from .model import Surrogate

__all__ = ["Surrogate"]
