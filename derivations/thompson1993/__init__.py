"""Thompson (1993): polynomial solutions for the fishing mortality at MSY.

Our copy is badly damaged, so many equations are restored, and many have no printed form.
"""

from .base import paper

__all__ = ["paper"]
SECTIONS = ("base", "beverton_holt", "growth", "ages", "appendix", "functions", "bias", "figures")
