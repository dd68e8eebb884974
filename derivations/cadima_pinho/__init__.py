"""Cadima & Pinho: non-equilibrium production models through the H transform."""

# Each module adds its claims on import.
from . import transform, recursions, approximations, models, functions  # noqa: F401, I001
from .transform import paper

__all__ = ["paper"]
