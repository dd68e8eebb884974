"""Numerical evaluation of formulas exactly as written, and points to evaluate them at."""
