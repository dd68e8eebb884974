"""The verdict on one reading of a line. It runs in a worker."""

import re
from dataclasses import replace
from typing import NamedTuple

from fishproof.check.rounding import rounding_excuse
from fishproof.check.unknowns import with_arbitrary_values
from fishproof.check.whole_numbers import at_whole_numbers
from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.parser import unknown_functions
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.text import to_text
from fishproof.results import Result
from fishproof.verify.verdict import verify

_SHARE_FOR_PROOF = 0.5  # of the time limit; the numerical route has the rest
_SHARE_FOR_A_CASE = 0.02


class Judgement(NamedTuple):
    result: Result
    excluded: tuple[str, ...] = ()  # as text: a worker can print deeper formulas than its caller


def judge(claim: Claim, is_plain: bool, timeout: float) -> Judgement:
    try:
        result = _verdict(claim, timeout)
        if result.verdict == "refuted" and not is_plain:
            result = at_whole_numbers(claim, result, timeout * _SHARE_FOR_A_CASE)
        if result.verdict == "refuted" and not is_plain:
            excuse = rounding_excuse(claim, result, timeout * _SHARE_FOR_A_CASE)
            result = Result("undecided", excuse) if excuse else result
    except InputError as error:
        result = Result("undecided", str(error))
    return Judgement(replace(result, excluded=()), tuple(map(to_text, result.excluded)))


def _verdict(claim: Claim, timeout: float) -> Result:
    if not (unknown := unknown_functions(claim.relation, *claim.conditions)):
        return verify(claim, timeout * _SHARE_FOR_PROOF)
    general = with_arbitrary_values(claim)
    if general and (result := _verdict(general, timeout)).verdict == "proved":
        reason = f"whatever real values {' and '.join(unknown)} may take: {result.reason}"
        return Result("proved", reason)
    derived = [name for name in unknown if name.endswith(("'", "_order", "_power"))]
    name, doubt = (derived[0], Doubt.DERIVED) if derived else (unknown[0], Doubt.FUNCTION)
    name = re.sub("(.*)_(?:order|power)$", r"\1 with a superscript", name)
    return Result("undecided", f"{name} is an unsupported function; {doubt.value}")
