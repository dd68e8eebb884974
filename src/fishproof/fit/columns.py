"""Tells from its heading what a column holds."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from fishproof.errors import InputError
from fishproof.fit.tables import Table

Choices = Mapping[str, Sequence[str]]  # the headings that the user has named, by role
# In order, since "catch per effort" is an index. A word of one letter must be the whole heading.
_WORDS = {
    "index": "index indices indice idx cpue lpue abundance survey rate obsi i u",
    "effort": "effort esfuerzo esforco aufwand obse e",
    "catch": "catch catches landing landings yield harvest removal removals captura capturas "
    "capture captures desembarque desembarques fang obsc c",
    "year": "year years yr yrs yy season time date ano anio annee jahr y t",
}
ROLES = tuple(_WORDS)
_NOT_DATA = (
    "se cv sd var err error log ln lo hi lower upper ci pred predicted fitted cumulative source"
)
_REMARKS = {"unit", "units", "note", "notes", "comment", "comments"}
_PER_EFFORT = re.compile(r"(catch|landings|^c)\W*(per|/)(?!\W*(year|yr|annum))")


def role_of(heading: str) -> str:
    """A role; "other" for a column that is about one, such as its error; or nothing."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", re.sub(r"[(\[].*?[)\]]", " ", heading))
    text = unicodedata.normalize("NFKD", spaced.casefold()).encode("ascii", "ignore").decode()
    words = set(re.findall(r"[a-z]+", text))
    is_per_effort = _PER_EFFORT.search(text)
    if words & {*_NOT_DATA.split()} or (words & _REMARKS and not is_per_effort):
        return "other"
    if is_per_effort:
        return "index"
    usable = {word for word in words if len(word) > 1 or len(words) == 1} | {heading.casefold()}
    return next((role for role, known in _WORDS.items() if usable & {*known.split()}), "")


def columns_for(role: str, table: Table, choices: Choices) -> list[int]:
    """Those that the user has named, or else those that look like it."""
    named = {name.casefold() for name in choices.get(role, ())}
    chosen = [place for place, name in enumerate(table.header) if name.casefold() in named]
    if chosen or (named and role != "year"):
        return chosen
    taken = {name.casefold() for names in choices.values() for name in names}
    found = [
        n
        for n, name in enumerate(table.header)
        if role_of(name) == role and name.casefold() not in taken
    ]
    plain = [n for n in found if table.header[n].casefold() == "year"]
    return plain or found


def only(role: str, table: Table, choices: Choices) -> int | None:
    if len(found := columns_for(role, table, choices)) > 1:
        raise ambiguous(role, table, found)
    return found[0] if found else None


def ambiguous(role: str, table: Table, columns: Sequence[int]) -> InputError:
    names = [table.header[column] for column in columns]
    advice = f"choose with --column '{role}={names[0]}'" if len({*names}) > 1 else "rename one"
    return InputError(
        f"{table.name}, header: the {role} column is ambiguous "
        f"between {' and '.join(names)}; {advice}"
    )
