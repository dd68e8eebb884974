"""Findings as plain text."""

from fishproof.notation.text import to_text
from fishproof.report.outline import outline
from fishproof.results import Finding

_MARGIN = 12


def finding_text(finding: Finding, source: str) -> str:
    lines = [f"{source} ({finding.entry.label}) {finding.entry.title}"]
    for item in outline(finding):
        parts = filter(None, (item.text, *map(to_text, item.formulas)))
        lines.append(f"  {item.heading}".ljust(_MARGIN + 1) + f"\n{'':{_MARGIN}} ".join(parts))
    return "\n".join(lines)
