"""The version of the JSON that commands print. It stands alone, so that any can import it."""

SCHEMA = 1
