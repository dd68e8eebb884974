"""The typed forms of a bundled source beside what the general route finds without them.

    python benchmarks/typed_forms.py SOURCE [FUNCTION]...

A typed form earns its place if the other is slower, or less accurate in R and C.
"""

import sys
import time
import timeit
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np

from fishproof.build.workspace import Workspace
from fishproof.claims import Export, Source
from fishproof.emit.crosscheck import crosscheck, load
from fishproof.emit.functions import functions_of
from fishproof.emit.guards import with_form
from fishproof.emit.package import render_package
from fishproof.emit.route import importable
from fishproof.emit.samples import is_slow, samples
from fishproof.installation import BUNDLED

FOLDERS = (BUNDLED / "codegen",)


def ordinary(export: Export) -> list[np.ndarray]:
    rows = np.array([[*point.values()] for point in samples(export)])
    is_moderate = ((0.1 < abs(rows)) & (abs(rows) < 10)).all(axis=1)
    rows = rows[is_moderate & (rows % 0.25 != 0).any(axis=1)]
    count = 10**4 if is_slow(export) else 10**6
    return list(rows[np.random.default_rng(0).integers(len(rows), size=count)].T.copy())


def compare(source: Source, place: int) -> None:
    earlier, hinted = source.exports[:place], source.exports[place]
    export = with_form(hinted.without_hint, earlier, FOLDERS)
    source, given = replace(source, exports=(*earlier, export)), ordinary(export)
    with importable(render_package([(source, functions_of(source))], FOLDERS, 16)) as folder:
        found = crosscheck(folder, source.name, export)
        modules = import_module(f"fishformulas.{source.name}"), load(folder, source.name)
        calls = (partial(getattr(module, export.name), *given) for module in modules)
        typed, general = (min(timeit.repeat(f, timer=time.process_time, number=1)) for f in calls)
    print(
        f"{export.name:28} {found.worst:5.1f} units, {(found.bare or found).worst:8.3g} in R and C,"
        f" {general / typed:6.2f} times the typed form's time",
        flush=True,
    )


if __name__ == "__main__":
    whole, wanted = Workspace(BUNDLED).run(sys.argv[1]).source, sys.argv[2:]
    for number, candidate in enumerate(whole.exports):
        if candidate.without_hint and (candidate.name in wanted or not wanted):
            compare(whole, number)
