"""Schaefer (1954): the logistic stock, halibut and sardine, and the dynamics of effort."""

# Each module adds its claims on import.
from . import stock, halibut, dynamics, sardine, functions  # noqa: F401, I001
from .stock import paper

__all__ = ["paper"]
