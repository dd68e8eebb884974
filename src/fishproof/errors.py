"""The one exception that users are meant to see, and the checks that several parts share."""

import keyword


class InputError(ValueError):
    """Bad input or usage. The message names the cause; the command line exits with status 2."""


def check_text(**fields: object) -> None:
    for name, value in fields.items():
        if not isinstance(value, str):
            raise InputError(f"{name} must be text, in quotes, but is {value!r}")


def check_identifier(name: str, role: str) -> None:
    is_plain = name.isidentifier() and name.isascii() and not name.startswith("_")
    if not is_plain or keyword.iskeyword(name) or name in ("np", "rt", "ArrayLike"):
        raise InputError(f"{name!r} cannot name {role}: it must be a plain, free Python identifier")
