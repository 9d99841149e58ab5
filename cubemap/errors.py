"""The one exception that users are meant to read."""


class CubemapError(Exception):
    """Bad input. The message is one line that names the cause and the file."""
