"""What an edit changes, in words."""

from collections.abc import Iterator

from fishproof.notation.text import to_text
from fishproof.notation.tree import Call, Formula, arguments_of, head_of


def in_words(old: Call, new: Call) -> str:
    if old.head != new.head:
        return f"{new.head} in place of {old.head}"
    changes = (
        change for sides in zip(old.args, new.args, strict=True) for change in _changes(*sides)
    )
    return ", and ".join(
        dict.fromkeys(f"{to_text(b)} in place of {to_text(a)}" for a, b in changes)
    )


def _changes(old: Formula, new: Formula) -> Iterator[tuple[Formula, Formula]]:
    """The smallest parts that differ. A changed sign is shown in its sum."""
    if old == new:
        return
    before, after = arguments_of(old), arguments_of(new)
    pairs = list(zip(before, after, strict=False))
    is_alike = head_of(old) == head_of(new) and len(before) == len(after)
    if head_of(old) == "+":
        is_alike &= all((head_of(a) == "neg") == (head_of(b) == "neg") for a, b in pairs)
    if is_alike and (len(pairs) == 1 or any(a == b for a, b in pairs)):
        for pair in pairs:
            yield from _changes(*pair)
    else:
        yield old, new
