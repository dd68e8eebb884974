"""Schaefer (1954): the logistic stock, halibut and sardine, and the dynamics of effort."""

from .stock import paper

__all__ = ["paper"]
SECTIONS = ("stock", "halibut", "dynamics", "sardine", "functions", "figures")
