"""Thompson (1993): polynomial solutions for the fishing mortality at MSY.

Our copy is badly damaged, so many equations are restored, and many have no printed form.
"""

from . import base
from .base import paper

__all__ = ["paper"]
SECTIONS = ["base", "beverton_holt", "growth", "ages", "appendix", "functions", "bias", "figures"]
# Those build on Cushing's curve. The name is missing if base.py has an error.
if not vars(base).get("is_power_law", True):
    SECTIONS = ["base", "other_curves"]
