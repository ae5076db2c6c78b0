class CalculationError(Exception):
    """The inputs cannot be calculated. The message names the place and the cure."""
