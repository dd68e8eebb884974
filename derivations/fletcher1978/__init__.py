"""Fletcher (1978): the Graham and Pella-Tomlinson systems in management parameters."""

from .premises import paper

__all__ = ["paper"]
SECTIONS = (
    "premises",
    "graham",
    "production",
    "trajectories",
    "yields",
    "discussion",
    "functions",
    "derivatives",
    "figures",
)
