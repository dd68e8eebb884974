import pytest

from fishproof import InputError, new_derivation
from fishproof.build.workspace import Workspace
from fishproof.installation import BUNDLED


def listing(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.parametrize("source", Workspace(BUNDLED).source_names())
def test_a_copy_differs_only_in_its_name(tmp_path, source):
    path = new_derivation("mine", folder=tmp_path, source=source)
    assert path.stem == "mine"
    renamed = 0
    for name, content in listing(tmp_path).items():
        original = (BUNDLED / str(name).replace("mine", source)).read_bytes()
        assert content.replace(b'"mine"', f'"{source}"'.encode()) == original
        renamed += content != original
    assert renamed == 1
    assert not (tmp_path / "derivations/__init__.py").exists()


def test_a_copy_brings_the_sources_that_it_imports(tmp_path):
    new_derivation("links", folder=tmp_path, source="bridges")
    assert Workspace(tmp_path).source_names() == [
        "cadima_pinho",
        "fletcher1978",
        "links",
        "schaefer1954",
        "surplus_notes",
    ]


def test_nothing_is_overwritten_or_half_written(tmp_path):
    new_derivation("first", folder=tmp_path, source="fletcher1978")
    new_derivation("second", folder=tmp_path, source="fletcher1978")  # they share the helpers
    (tmp_path / "derivations/_derivatives.py").write_text("edited")
    before = listing(tmp_path)
    for name, source, cause in [
        ("First", "thompson1993", "first already exists"),
        ("third", "fletcher1978", "_derivatives.py already exists.*fletcher1978 imports"),
        ("third", "../fletcher1978", "the sources are bridges, cadima_pinho"),
        ("third", "", "the sources are"),
        ("surplus_notes", "bridges", "needs another name"),
    ]:
        with pytest.raises(InputError, match=cause):
            new_derivation(name, folder=tmp_path, source=source)
    assert listing(tmp_path) == before
