import pytest

from fishproof.derive.paper import source_of
from fishproof.verify.findings import claims_of, conclude
from fishproof.verify.verdict import verify


@pytest.fixture
def findings():
    def audit(paper):
        entries = [entry for entry in source_of(paper).entries if not entry.is_premise]
        return [conclude(e, {claim: verify(claim) for claim in claims_of(e)}) for e in entries]

    return audit
