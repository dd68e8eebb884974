"""Cadima & Pinho: non-equilibrium production models through the H transform."""

# Each module adds its claims on import.
from . import (  # noqa: F401, I001
    transform,
    recursions,
    approximations,
    models,
    functions,
    derivatives,
)
from .transform import paper

__all__ = ["paper"]
