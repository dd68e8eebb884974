import pytest

from fishproof.check.lines import lines_of
from fishproof.check.reading import Reader


@pytest.fixture(scope="session")
def readings():
    return lambda text: list(filter(None, map(Reader().read, lines_of(text))))


@pytest.fixture(scope="session")
def reading(readings):
    """That of the last line."""
    return lambda text: readings(text)[-1]
