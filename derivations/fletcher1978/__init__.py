"""Fletcher (1978): the Graham and Pella-Tomlinson systems in management parameters."""

# Each module adds its claims on import, so they stand in the paper's order.
from . import (  # noqa: F401, I001
    premises,
    graham,
    production,
    trajectories,
    yields,
    discussion,
    functions,
    derivatives,
)
from .premises import paper

__all__ = ["paper"]
