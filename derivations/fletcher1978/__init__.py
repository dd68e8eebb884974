"""Fletcher (1978): the Graham and Pella-Tomlinson systems in management parameters."""

# Each module adds its claims on import, so they stand in the paper's order.
from . import premises, graham, production, trajectories, yields, discussion, functions  # noqa: F401, I001
from .premises import paper

__all__ = ["paper"]
