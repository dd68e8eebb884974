"""The API that derivation scripts are written against."""
