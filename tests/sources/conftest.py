import functools

import pytest

from fishproof.build.workspace import Workspace
from fishproof.installation import BUNDLED


@pytest.fixture(scope="session")
def source():
    return functools.cache(lambda name: Workspace(BUNDLED).run(name).source)
