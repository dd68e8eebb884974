"""Audits as LaTeX, as JSON and as plain text."""
