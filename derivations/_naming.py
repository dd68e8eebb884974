"""Names for the parts of a form. Each becomes a local variable or a branch of generated code."""

import sympy

from fishproof import Section


def named(
    section: Section, name: str, meaning: str, value: sympy.Expr | str, latex: str = ""
) -> sympy.Expr:
    """Declare a symbol and define it. The meaning of a branch is the reason for taking it."""
    return section.define(section.symbol(name, meaning, latex=latex), value)
