"""Each typed form of the bundled sources beside what the general route finds without it.

    python benchmarks/typed_forms.py [LARGEST]    # skips values of more parts than that

A typed form earns its place if the other is slower, or less accurate in R and C.
"""

import sys
import timeit
from dataclasses import replace
from importlib import import_module

import numpy as np

from fishproof.build import pipeline
from fishproof.build.workspace import Workspace
from fishproof.claims import Export
from fishproof.emit.crosscheck import load
from fishproof.emit.route import Settings, accurate_code, importable
from fishproof.emit.samples import is_slow, samples
from fishproof.installation import BUNDLED
from fishproof.notation.tree import size
from fishproof.workers import workers


def ordinary(export: Export) -> list[np.ndarray]:
    rows = np.array([[*point.values()] for point in samples(export)])
    is_moderate = ((0.1 < abs(rows)) & (abs(rows) < 10)).all(axis=1)
    rows = rows[is_moderate & (rows % 0.25 != 0).any(axis=1)]
    count = 10**4 if is_slow(export) else 10**6
    return list(rows[np.random.default_rng(0).integers(len(rows), size=count)].T.copy())


def main(largest: float) -> None:
    workspace = Workspace(BUNDLED)
    with workers(progress=True) as pool:
        sources = [s.source for s in pipeline.derive(workspace, workspace.source_names(), pool)]
        dropped = {
            f"{source.name}.{export.name}": export.without_hint
            for source in sources
            for export in source.exports
            if export.without_hint and size(export.references[0]) <= largest
        }
        bare = [
            replace(s, exports=tuple(dropped.get(f"{s.name}.{e.name}", e) for e in s.exports))
            for s in sources
            if s.exports
        ]
        found = accurate_code(bare, Settings(tuple(workspace.template_folders)), pool)
    with importable(found.package) as folder:
        for accuracy in (a for a in found.accuracies if a.function in dropped):
            (source, name), given = (
                accuracy.function.split("."),
                ordinary(dropped[accuracy.function]),
            )
            modules = import_module(f"fishformulas.{source}"), load(folder, source)
            typed, general = (
                min(timeit.repeat(lambda f=getattr(m, name), x=given: f(*x), number=1, repeat=3))
                for m in modules
            )
            print(
                f"{accuracy.function:45} {accuracy.worst:5.1f} units,"
                f" {(accuracy.bare or accuracy).worst:8.3g} in R and C,"
                f" {general / typed:6.2f} times the typed form's time",
                flush=True,
            )


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else np.inf)
