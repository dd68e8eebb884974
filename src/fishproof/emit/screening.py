"""Where a form cannot be trusted, as the bound in its generated code tells. It needs no mpmath."""

from typing import Any

import numpy as np

from fishproof.claims import Export
from fishproof.emit.cloud import Rows
from fishproof.emit.reference import reference, relative_error, worst_error
from fishproof.emit.samples import Arguments, cloud, is_slow, reach, well_inside
from fishproof.emit.units import SCREENED

_SCATTERED, _SCATTERED_IF_SLOW, _ZEROS = 6000, 150, 60
_OF_EACH_KIND = 24
_CLEARANCE = 1e-7


class Screening:
    def __init__(self, export: Export, module: Any, seed: int) -> None:
        """`module` holds the generated code of an export that has a guard."""
        self._export, self._module = export, module
        self._cloud = cloud(export, SCREENED, seed)
        self._rows = np.zeros((0, len(export.arguments)))
        if around := self._cloud:
            count, each = (_SCATTERED_IF_SLOW, 1) if is_slow(export) else (_SCATTERED, 8)
            zeros, places = around.on_seams(export.references, _ZEROS)
            parts = (
                around.scattered(count),
                around.inside(zeros),
                around.beside(zeros, places, each),
            )
            self._rows = np.concatenate(parts)
        self._values, self._excess = bounded_at(export, module, self._rows)

    @property
    def is_clean(self) -> bool:
        """On a seam it need only have a value: there no bound can tell how sensitive it is."""
        return not np.isnan(self._values).any() and not len(self._doubtful_off_seams())

    @property
    def is_clean_but_for_range(self) -> bool:
        """Whether an overflow, an underflow or a NaN gives away each point that is in doubt."""
        kernel = getattr(self._module, f"_{self._export.name}")
        in_range = self._module.rt.in_range
        return all(in_range(kernel, *row) is None for row in self._doubtful_off_seams())

    def _doubtful_off_seams(self) -> Rows:
        rows = self._rows[self._excess > 1]
        rows = self._cloud.shaken(rows, _CLEARANCE) if self._cloud else rows
        return rows[bounded_at(self._export, self._module, rows)[1] > 1]

    def hardest(self) -> list[Arguments]:
        """The worst that the guard lets pass, the worst that it does not, and some of the rest."""
        is_finite, is_doubtful = np.isfinite(self._excess), self._excess > 1
        return [
            *self._chosen(~is_doubtful),
            *self._chosen(is_doubtful & is_finite),
            *self._chosen(is_doubtful & is_finite, worst_first=False),
            *self._chosen(~is_finite),
        ]

    def worst_let_pass(self) -> float:
        """In units, against mpmath, of the points with the largest bounds that the guard allows."""
        export, points = self._export, self._chosen(self._excess <= 1, times=3)
        rows = np.array([[*point.values()] for point in points])
        pairs = zip(points, bounded_at(export, self._module, rows)[0], strict=True)
        found = ((x, point, reference(export.references[0], point)) for point, x in pairs)
        errors = [
            (relative_error(x, exact), p, exact) for x, p, exact in found if exact is not None
        ]
        return worst_error(export, errors)[0]

    def _chosen(self, wanted: Any, worst_first: bool = True, times: int = 1) -> list[Arguments]:
        sizes = np.abs(np.log10(np.where(self._rows == 0, 1, np.abs(self._rows))))
        places = np.flatnonzero(wanted & (sizes.max(axis=1) < reach(self._export)))
        if worst_first:
            places = places[np.argsort(-self._excess[places], kind="stable")]
        count = times * _OF_EACH_KIND // (6 if is_slow(self._export) else 1)
        return well_inside(self._export, self._rows[places[:count]])


def bounded_at(export: Export, module: Any, rows: Rows) -> tuple[Any, Any]:
    """The form's values, and their bounds as multiples of what the guard allows."""
    assert export.guard is not None
    if not len(rows):
        return np.zeros(0), np.zeros(0)
    kernel = getattr(module, f"_{export.name}")
    with np.errstate(all="ignore"):
        values, excess = module.rt.excess_error(kernel, export.guard.tolerance, *rows.T)
    return values, excess
