"""`fishproof new`: a script to start from, or a copy of a bundled source."""

import ast
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from fishproof.build.workspace import SCRIPTS, Workspace
from fishproof.errors import InputError, check_identifier
from fishproof.installation import BUNDLED

_EXAMPLE = BUNDLED / "examples/growth/derivations/growth.py"
Contents = Mapping[Path, bytes]  # by path, from the folder of scripts


def write_starter(folder: Path, name: str, source: str | None = None) -> Path:
    """Returns the new script, or folder of scripts. It writes everything or nothing."""
    check_identifier(name, "a derivation")
    if source is not None:
        Workspace(BUNDLED).check_names([source])
    original = _EXAMPLE if source is None else _script(source)
    scripts = folder / SCRIPTS
    target = scripts / (name + original.suffix)
    files = dict(_renamed(original, name))
    try:
        _check_free(scripts, name)
        for needed in _imported(original):
            if needed.stem.casefold() == name.casefold():
                raise InputError(f"{source} imports {needed.stem}, so its copy needs another name")
            if not _is_there(contents := _contents(needed), scripts):
                _check_free(scripts, needed.stem, f"; {source} imports the bundled one")
                files |= contents
        _write(scripts, files)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error}") from error
    return target


def _script(name: str) -> Path:
    folder = BUNDLED / SCRIPTS / name
    return folder if (folder / "__init__.py").is_file() else folder.with_suffix(".py")


def _contents(script: Path) -> Contents:
    paths = sorted(script.rglob("*")) if script.is_dir() else [script]
    files = (path for path in paths if path.is_file() and path.parent.name != "__pycache__")
    return {path.relative_to(script.parent): path.read_bytes() for path in files}


def _renamed(script: Path, name: str) -> Iterator[tuple[Path, bytes]]:
    paper = re.compile(rf'(Paper\(\s*)"{script.stem}"'.encode())
    for path, content in _contents(script).items():
        renamed = paper.sub(rf'\1"{name}"'.encode(), content)
        yield Path(name + script.suffix, *path.parts[1:]), renamed


def _imported(script: Path) -> list[Path]:
    """The helpers and other sources that it needs, directly or through them."""
    found = [script]
    for current in found:
        for path, content in _contents(current).items():
            for node in ast.walk(ast.parse(content)) if path.suffix == ".py" else ():
                if isinstance(node, ast.ImportFrom) and node.level == len(path.parts):
                    names = [node.module] if node.module else [alias.name for alias in node.names]
                    needed = (_script(name.partition(".")[0]) for name in names)
                    found += [other for other in needed if other.exists() and other not in found]
    return found[1:]


def _is_there(files: Contents, scripts: Path) -> bool:
    return all((scripts / p).is_file() and (scripts / p).read_bytes() == files[p] for p in files)


def _check_free(scripts: Path, name: str, remark: str = "") -> None:
    """Names that differ only in case are one file on some systems."""
    for taken in scripts.iterdir() if scripts.exists() else ():
        if taken.name.casefold() in (name.casefold(), f"{name}.py".casefold()):
            raise InputError(f"{taken} already exists, and was left as it is{remark}")


def _write(scripts: Path, files: Contents) -> None:
    scripts.mkdir(exist_ok=True)
    written = []
    try:
        for name, content in files.items():
            (scripts / name).parent.mkdir(parents=True, exist_ok=True)
            with (scripts / name).open("xb") as file:
                written.append(scripts / name)
                file.write(content)
    except OSError:
        for path in written:
            path.unlink()
        raise
