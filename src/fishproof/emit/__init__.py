"""From exports to a NumPy package, and its cross-check against mpmath."""
