"""Thompson (1993): polynomial solutions for the fishing mortality at MSY.

Our copy is badly damaged, so many equations are restored, and many have no printed form.
"""

# Each module adds its claims on import.
from . import base, beverton_holt, growth, ages, appendix, functions, bias  # noqa: F401, I001
from .base import paper

__all__ = ["paper"]
