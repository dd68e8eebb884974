"""Jinja, set up to fail loudly and to say where."""

import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from fishproof.errors import InputError


class Templates:
    def __init__(self, folders: Sequence[Path], helpers: Mapping[str, Any], **syntax: Any) -> None:
        self._environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(folders, encoding="utf-8-sig"),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            **syntax,
        )
        self._environment.globals.update(helpers)
        self._environment.filters.update(helpers)

    def render(self, name: str, **context: Any) -> str:
        try:
            return self._environment.get_template(name).render(context)
        except Exception as error:  # a workspace's own template can break in any way
            frames = traceback.extract_tb(error.__traceback__)
            places = [f"{f.filename}:{f.lineno}" for f in frames if f.filename.endswith(".jinja")]
            raise InputError(f"{places[-1] if places else name}: {error}") from error
