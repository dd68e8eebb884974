"""Exact proofs. docs/verdicts.md explains the method.

SymPy is trusted nowhere in here: at most it suggests an antiderivative, which is then proved.
"""
