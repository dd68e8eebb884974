"""Formulas as inert trees: parsed from text, printed as text or LaTeX, never run."""
