"""`fishproof new`: a script to start from."""

from pathlib import Path

from fishproof.build.workspace import BUNDLED, SCRIPTS
from fishproof.errors import InputError, check_identifier

_EXAMPLE = BUNDLED / "examples/growth/derivations/growth.py"


def write_starter(folder: Path, name: str) -> Path:
    check_identifier(name, "a derivation")
    path = folder / SCRIPTS / f"{name}.py"
    text = _EXAMPLE.read_text("utf-8").replace(f'Paper("{_EXAMPLE.stem}"', f'Paper("{name}"')
    try:
        path.parent.mkdir(exist_ok=True)
        # Names that differ only in case are one file on some systems.
        for taken in path.parent.iterdir():
            if taken.name.casefold() in (name.casefold(), path.name.casefold()):
                raise InputError(f"{taken} already exists, and was left as it is")
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error}") from error
    return path
