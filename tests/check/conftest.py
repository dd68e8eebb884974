from itertools import accumulate

import pytest

from fishproof import check_claims
from fishproof.check.reading import Reader
from fishproof.notation.lines import lines_of


@pytest.fixture(scope="session")
def readings():
    return lambda text: list(filter(None, map(Reader().read, lines_of(text))))


@pytest.fixture(scope="session")
def reading(readings):
    """That of the last line."""
    return lambda text: readings(text)[-1]


@pytest.fixture(scope="session")
def records():
    """That of the last line of each text. They share one run, so their `let` names must differ."""

    def check(texts):
        ends = dict(zip(texts, accumulate(text.count("\n") + 1 for text in texts), strict=True))
        by_line = {claim["line"]: claim for claim in check_claims("\n".join(texts))["claims"]}
        return {text: by_line[line] for text, line in ends.items()}

    return check
