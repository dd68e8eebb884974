"""The checker can fail: no changed printed form that differs from the original is proved."""

import random
from dataclasses import replace

import pytest
from mpmath import mp

from fishproof.build.workspace import Workspace
from fishproof.installation import BUNDLED
from fishproof.notation.tree import CALCULUS, ONE, Call, Name, Number, call, free_names, heads
from fishproof.numeric import precise
from fishproof.numeric.points import Domain, generic
from fishproof.verify.proof.casework import prove_by_cases
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.verdict import verify


def mutants(formula, names):
    """Each way to change one sign, exponent, factor or symbol."""
    if isinstance(formula, Name):
        yield from (("symbol", Name(other)) for other in names if other != formula.text)
    if not isinstance(formula, Call):
        yield "factor", call("*", Number("2"), formula)
        return
    for index, part in enumerate(formula.args):
        changes = list(mutants(part, names))
        if formula.head == "+":
            changes.append(("sign", call("neg", part)))
        if formula.head == "**" and index == 1:
            changes.append(("exponent", call("+", part, ONE)))
        for kind, new in changes:
            yield kind, Call(formula.head, (*formula.args[:index], new, *formula.args[index + 1 :]))


def differs(claim, original, mutant):
    """Judged by mpmath, which neither the prover nor the refuter uses for these claims."""
    with mp.workdps(60):
        for point in Domain(claim.names, claim.conditions).sample(3, generic, seed=7):
            values = {name: precise.evaluate(value, {}) for name, value in point.items()}
            try:
                pair = [precise.evaluate(side, values) for side in (original, mutant)]
            except ZeroDivisionError:
                continue
            if not mp.almosteq(*pair, 1e-30, 1e-30):
                return True
    return False


# The bridges have no printed forms.
@pytest.mark.parametrize("name", sorted({*Workspace(BUNDLED).source_names()} - {"bridges"}))
def test_no_mutant_of_a_printed_form_is_proved(source, name):
    generator, kinds = random.Random(0), []
    for entry in source(name).entries:
        relation = entry.claim.relation
        is_formula = entry.printed and not (entry.is_premise or entry.is_number or entry.erratum)
        if (
            not is_formula
            or relation.head != "="
            or heads(relation) & {*CALCULUS, "sum", "product"}
        ):
            continue
        derived, printed = relation.args
        found = list(mutants(printed, sorted(free_names(printed))))
        generator.shuffle(found)
        for kind, mutant in dict(found).items():
            mutated = replace(entry.claim, relation=call("=", derived, mutant))
            if differs(entry.claim, printed, mutant):
                assert verify(mutated).verdict == "refuted", str(mutated)
                with pytest.raises(Unproved):
                    prove_by_cases(mutated)
                kinds.append(kind)
    assert set(kinds) == {"sign", "exponent", "factor", "symbol"}
