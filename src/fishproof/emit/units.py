"""The measure of error, which docs/generated-code.md defines."""

ROUNDING = 2.0**-53
SMALLEST = 1e-290  # below it, intermediate results underflow and error counts as absolute
TARGET = 16  # units
DEFAULT_LIMIT = 256  # units, where a workspace sets no limit of its own
SIMULATION_TOLERANCE = 1e-9  # relative
RANGE = 1e45  # `emit` measures arguments of sizes up to this, and down to its inverse
