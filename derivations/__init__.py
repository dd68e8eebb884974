"""The bundled sources on fish stock production."""

PACKAGE = "fishformulas"  # the name of the generated Python package
ERROR_LIMIT = 16  # units; a generated function that loses more fails the build
