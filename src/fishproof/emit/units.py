"""The measure of error, which docs/generated-code.md defines."""

ROUNDING = 2.0**-53
SMALLEST = 1e-290  # below it, intermediate results underflow and error counts as absolute
TARGET = 16  # units
DEFAULT_LIMIT = 256  # units: the floor, where a workspace sets no limit of its own
SIMULATION_TOLERANCE = 1e-9  # relative
# Arguments are of sizes from 1e-N to 1eN.
MEASURED, MEASURED_IF_FEW = 9, 40  # against mpmath; the second for one or two arguments
SCREENED = 30  # by the bound on the error
