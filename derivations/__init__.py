"""The bundled sources on fish stock production."""

PACKAGE = "fishformulas"  # the name of the generated Python package
