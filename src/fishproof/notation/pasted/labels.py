"""Superscripts that may be labels and not powers, as in Y^d or p^e_t."""

from collections import Counter

from fishproof.notation.pasted.context import Context
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.pasted.names import stem_of, with_subscript
from fishproof.notation.tree import BINDERS, Call, Formula, Name, free_names, rebuild, walk


def with_labels(formula: Formula, conditions: tuple[Formula, ...], context: Context) -> Formula:
    """A letter may be a label if it stands only as the superscript of symbols."""
    raised = _raised_letters(formula, context)
    mentions = Counter(part.text for part in walk(formula) if isinstance(part, Name))
    superscripts = Counter(letter for _, letter in raised)
    known = {*context.defined, *free_names(*conditions)}
    has_defined_label = any(_labelled(*pair).text in context.defined for pair in raised)
    labels: dict[Formula, Formula] = {}
    for base, letter in raised:
        is_expectation = letter == "e" and "_" in base
        is_lone = letter not in known and (
            is_expectation or mentions[letter] == superscripts[letter]
        )
        if is_lone and context.choose(Doubt.LABEL, is_expectation or has_defined_label):
            labels[Call("**", (Name(base), Name(letter)))] = _labelled(base, letter)

    def relabelled(part: Formula) -> Formula:
        return labels.get(part) or rebuild(part, relabelled)

    return relabelled(formula) if labels else formula


def _labelled(base: str, letter: str) -> Name:
    return Name(with_subscript(base, f"sup_{letter}"))


def _raised_letters(formula: Formula, context: Context) -> list[tuple[str, str]]:
    """Each with its base. A variable or a defined symbol takes no label."""
    raised, unlabelled = [], {"e", *context.defined}
    for part in walk(formula):
        match part:
            case Call("**", (Name(base), Name(letter))) if len(stem_of(letter)) == 1:
                raised.append((base, letter))
            case Call(head, (_, Name(variable), *_)) if head in (*BINDERS, "diff"):
                unlabelled.add(variable)
            case Call(head, args) if head in context.functions:
                unlabelled |= free_names(*args)
    return [(base, letter) for base, letter in raised if base not in unlabelled]
