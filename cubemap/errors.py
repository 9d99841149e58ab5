"""The one exception that users are meant to read."""

from collections.abc import Iterator
from contextlib import contextmanager


class CubemapError(Exception):
    """Bad input. The message is one line that names the cause and the file."""


@contextmanager
def about(file: object) -> Iterator[None]:
    """Adds the file to the messages of code that sees only its bytes or its pixels."""
    try:
        yield
    except CubemapError as error:
        raise CubemapError(f"{error}: {file}") from error
    except OSError as error:
        raise CubemapError(f"Cannot read ({error.strerror}): {file}") from error
