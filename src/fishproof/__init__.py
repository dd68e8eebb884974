"""Audit a paper's formulas. The names in `__all__` are the public API; the modules are internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fishproof.api import (
        audit_workspace,
        build_workspace,
        check_claims,
        check_file,
        compare_function,
        emit_formula,
        fit_file,
        new_derivation,
        show_claims,
    )
    from fishproof.derive.paper import Paper, Section
    from fishproof.errors import InputError

__all__ = [
    "InputError",
    "Paper",
    "Section",
    "audit_workspace",
    "build_workspace",
    "check_claims",
    "check_file",
    "compare_function",
    "emit_formula",
    "fit_file",
    "new_derivation",
    "show_claims",
]

_HOMES = {"Paper": "derive.paper", "Section": "derive.paper", "InputError": "errors"}


def __getattr__(name: str) -> Any:
    # Loaded on first use: SymPy takes long to import, and most processes never need it.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'api')}"), name)
