"""Where a form cannot be trusted, as the bound in its generated code tells. It needs no mpmath."""

from typing import Any

import numpy as np

from fishproof.claims import Export
from fishproof.emit.cloud import Rows
from fishproof.emit.samples import Arguments, cloud, is_slow, reach, well_inside
from fishproof.emit.units import SCREENED

_SCATTERED, _SCATTERED_IF_SLOW, _ZEROS = 6000, 150, 60
_OF_EACH_KIND = 24
_CLEARANCE = 1e-9  # nearer to a seam, the guard cannot tell lost digits from a sensitive formula


class Screening:
    def __init__(self, export: Export, module: Any, seed: int) -> None:
        """`module` holds the generated code of an export that has a guard."""
        self._export, self._rows = export, _rows(export, seed)
        self._excess = excess_at(export, module, self._rows)

    @property
    def is_clean(self) -> bool:
        return bool(len(self._rows)) and not (self._excess > 1).any()

    def hardest(self) -> list[Arguments]:
        """The worst that the guard lets pass, the worst that it does not, and some of the rest."""
        sizes = np.abs(np.log10(np.where(self._rows == 0, 1, np.abs(self._rows))))
        near = sizes.max(axis=1) < reach(self._export)
        rows, excess = self._rows[near], self._excess[near]
        worst_first = np.argsort(-excess, kind="stable")
        kinds = (
            worst_first[excess[worst_first] <= 1],
            worst_first[np.isfinite(excess[worst_first])],
            np.flatnonzero((excess > 1) & np.isfinite(excess)),
            np.flatnonzero(np.isinf(excess)),
        )
        count = _OF_EACH_KIND // (6 if is_slow(self._export) else 1)
        return well_inside(self._export, rows[np.concatenate([kind[:count] for kind in kinds])])


def excess_at(export: Export, module: Any, rows: Rows) -> Any:
    """The bound, as a multiple of what the guard allows."""
    assert export.guard is not None
    with np.errstate(all="ignore"):
        kernel = getattr(module, f"_{export.name}")
        return module.rt.excess_error(kernel, export.guard.tolerance, *rows.T)[1]


def _rows(export: Export, seed: int) -> Rows:
    if (around := cloud(export, SCREENED, seed)) is None:
        return np.zeros((0, len(export.arguments)))
    slow = is_slow(export)
    beside = around.beside(
        *around.on_seams(export.references, _ZEROS), 1 if slow else 8, _CLEARANCE
    )
    return np.concatenate([around.scattered(_SCATTERED_IF_SLOW if slow else _SCATTERED), beside])
