"""What was written or stored with a release works today. Each folder here is named for one.

It holds a workspace with the listings and audits that the release stored, and surface.json, which
is what `surface` gave there.
"""

import inspect
import json
import shutil
from pathlib import Path

import pytest
import typer

import fishproof
from fishproof.cli import app

RELEASES = [path.parent for path in Path(__file__).parent.glob("*/surface.json")]


def surface(workspace, catches):
    paper = fishproof.Paper("p", title="P")
    things = [paper, paper.derive("1", "D"), paper.plot("F", "C", x="x", y="y")]
    calls = {name: getattr(fishproof, name) for name in fishproof.__all__ if name != "InputError"}
    for place, thing in zip(("paper", "derive", "plot"), things, strict=True):
        calls |= {f"{place}.{n}": getattr(thing, n) for n in dir(thing) if not n.startswith("_")}
    answers = {
        "build": fishproof.build_workspace(workspace),
        "show": fishproof.show_claims("stock", "3", folder=workspace),
        "check": fishproof.check_claims("x + x = 3*x\nx = ("),
        "emit": fishproof.emit_formula("f(x) = 2*x"),
        "fit": fishproof.fit_file(catches, bootstrap=20),
    }
    commands = typer.main.get_command(app).commands
    return {
        "calls": {name: [*map(parameter, signature(call))] for name, call in calls.items()},
        "flags": sorted(f"{n} {o}" for n, c in commands.items() for p in c.params for o in p.opts),
        "keys": sorted({*keys(answers)}),
    }


def signature(call):
    return inspect.signature(call).parameters.values()


def parameter(found):
    return (
        "*" * (found.kind is found.KEYWORD_ONLY)
        + found.name
        + "=" * (found.default is not found.empty)
    )


def keys(value, path=""):
    for item in value if isinstance(value, list) else ():
        yield from keys(item, path)
    for key, item in value.items() if isinstance(value, dict) else ():
        yield f"{path}{key}"
        if key not in ("files", "counterexample", "worst_at"):
            yield from keys(item, f"{path}{key}.")


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path_factory, root):
    """What was stored, and the same workspace after today's build."""
    workspace = tmp_path_factory.mktemp("release") / "workspace"
    shutil.copytree(request.param, workspace)
    return request.param, workspace, surface(workspace, root / "examples/halibut.csv")


def test_its_calls_flags_and_keys_remain(release):
    stored, _, now = release
    then = json.loads((stored / "surface.json").read_text())
    assert {*then["flags"]} <= {*now["flags"]}
    assert {*then["keys"]} <= {*now["keys"]}
    for name, parameters in then["calls"].items():
        added = [p for p in now["calls"][name] if p not in parameters]
        assert [p for p in now["calls"][name] if p not in added] == parameters, name
        assert all(p.startswith("*") and p.endswith("=") for p in added), name


def test_its_script_keeps_its_verdicts(release):
    def verdicts(folder):
        claims = json.loads((folder / "reports/stock.json").read_text())["claims"]
        return [(c["id"], c["statement"], c["verdict"], c["problem"]) for c in claims]

    stored, workspace, _ = release
    assert verdicts(workspace) == verdicts(stored)


def test_the_files_that_it_listed_are_still_owned(release, tmp_path):
    workspace = Path(shutil.copytree(release[0], tmp_path / "workspace"))
    listed = [
        workspace / name
        for listing in ("generated/manifest.json", "reports/.built")
        for name in json.loads((workspace / listing).read_text())["files"]
    ]
    for path in listed:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("with no banner, only a listing says whose this is")
    built = fishproof.build_workspace(workspace)
    assert built["ok"]
    assert not any(b"no banner" in path.read_bytes() for path in listed if path.exists())
