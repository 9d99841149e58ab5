"""The command line: `cubemap-studio …` beside the bpy wheel, or `blender --command cubemap …`."""

import sys
import traceback
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING

from ..cubemap import CubemapError
from ..files.staging import FileInTheWayError
from .results import PartlyFailedError

if TYPE_CHECKING:
    from argparse import ArgumentParser

try:
    from ..standalone import quiet, standard_error
except ImportError:  # Inside Blender, whose output is not ours to redirect.
    quiet = partial(nullcontext, partial(print, flush=True))  # type: ignore[assignment]
    standard_error = partial(nullcontext, partial(print, file=sys.stderr, flush=True))  # type: ignore[assignment]

_registered: list[object] = []


def main(arguments: Sequence[str] | None = None, program: str = "cubemap-studio") -> int:
    """Returns the exit status. A failure is one line on standard error."""
    try:
        with quiet():
            parser = _parser(program)
        options = parser.parse_args(arguments)
        with (
            standard_error() as options.say_aside,
            nullcontext(print) if options.verbose else quiet() as options.say,
        ):
            lines = options.run(options)
    except PartlyFailedError as error:
        print(error, flush=True)
        return 1
    except FileInTheWayError as error:
        advice = "The file exists; add --overwrite to replace it"
        return _fail(program, f"{advice}: {error.paths[0]}")
    except (CubemapError, OSError) as error:
        return _fail(program, str(error))
    except MemoryError:
        return _fail(program, "Not enough memory; try a smaller --size")
    except Exception:  # Printed here, as the bpy wheel would hang on exit over one left uncaught.
        traceback.print_exc()
        return 1
    except KeyboardInterrupt:
        return _fail(program, "Interrupted", 130)
    except SystemExit as leaving:  # Blender would print a traceback for it.
        return int(leaving.code or 0)
    print(*lines, sep="\n", flush=True)
    return 0


def _parser(program: str) -> "ArgumentParser":
    try:
        import bpy
    except ImportError as error:
        raise CubemapError(f"Blender's module is needed (pip install bpy): {error}") from error
    from .. import register
    from .arguments import parser_for

    if not hasattr(bpy.types.Scene, "cubemap_studio"):
        register()
    return parser_for(program)


def _fail(program: str, message: str, status: int = 1) -> int:
    print(f"{program}: {' '.join(message.splitlines())}", file=sys.stderr, flush=True)
    return status


def register() -> None:
    import bpy

    run = partial(main, program="blender --command cubemap")
    _registered.append(bpy.utils.register_cli_command("cubemap", run))


def unregister() -> None:
    import bpy

    if _registered:
        bpy.utils.unregister_cli_command(_registered.pop())
