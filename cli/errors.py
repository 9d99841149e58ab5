"""How a command fails while it still has a result to print."""


class PartlyFailedError(Exception):
    """Its text is the result."""
