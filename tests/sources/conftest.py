import functools

import pytest

from fishproof.build.workspace import BUNDLED, Workspace


@pytest.fixture(scope="session")
def source():
    return functools.cache(lambda name: Workspace(BUNDLED).run(name).source)
