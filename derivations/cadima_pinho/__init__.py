"""Cadima & Pinho: non-equilibrium production models through the H transform."""

from .transform import paper

__all__ = ["paper"]
SECTIONS = (
    "transform",
    "recursions",
    "approximations",
    "models",
    "functions",
    "derivatives",
    "figures",
)
