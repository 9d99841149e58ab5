"""What the operators share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

import bpy

from ..blender_types import OperatorResult, required
from ..cubemap import CubemapError
from ..settings.properties import HasProperties


def registration_of(modules: Iterable[ModuleType]) -> tuple[Callable[[], None], Callable[[], None]]:
    """Returns what registers and unregisters the modules' CUBEMAP_STUDIO_ classes, in order."""
    classes = [
        cls
        for module in modules
        for name, cls in vars(module).items()
        if name.startswith("CUBEMAP_STUDIO_")
    ]
    return bpy.utils.register_classes_factory(classes)


@contextmanager
def reporting(operator: bpy.types.Operator) -> Iterator[None]:
    """Turns bad input into the operator's error; the code after the block then runs."""
    try:
        yield
    except CubemapError as error:
        operator.report({"ERROR"}, str(error))


class Operator(HasProperties, bpy.types.Operator):
    """The class CUBEMAP_STUDIO_OT_NAME is the operator `cubemap_studio.NAME`.

    If its `run` meets bad input, that cancels it with the error.
    """

    def __init_subclass__(cls, label: str, undo: bool = False) -> None:
        super().__init_subclass__()
        cls.bl_idname, cls.bl_label = cls.__name__.replace("_OT_", ".").lower(), label
        if undo:
            cls.bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: bpy.types.Context) -> OperatorResult:
        with reporting(self):
            return self.run(context)
        return {"CANCELLED"}

    def run(self, context: bpy.types.Context) -> OperatorResult:
        raise NotImplementedError


@contextmanager
def busy_cursor(context: bpy.types.Context) -> Iterator[None]:
    """Shows meanwhile that the interface has to wait."""
    window = None if bpy.app.background else context.window
    if window:
        window.cursor_modal_set("WAIT")
    try:
        yield
    finally:
        if window:
            window.cursor_modal_restore()


def report_all(
    operator: bpy.types.Operator, done: str, warnings: Iterable[str] = ()
) -> OperatorResult:
    operator.report({"INFO"}, done)
    for warning in warnings:  # In the status bar each takes the place of what came before.
        operator.report({"WARNING"}, f"Done. {warning}")
    return {"FINISHED"}


def ask_to_overwrite(operator: str, paths: Sequence[Path], **properties: bool) -> None:
    """Asks whether to replace these files, and then invokes the `operator` again."""
    files = paths[0].name if len(paths) == 1 else f"{len(paths)} files, such as {paths[0].name}"

    def draw(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
        required(menu.layout).operator_context = "INVOKE_DEFAULT"
        again = required(menu.layout).operator(operator, text="Overwrite")
        for name, value in (properties | {"overwrite": True}).items():
            setattr(again, name, value)

    manager = required(bpy.context.window_manager)
    manager.popup_menu(draw, title=f"Overwrite {files}?", icon="QUESTION")


def own_operators() -> Any:
    """Returns our operators, which the stubs cannot know."""
    return bpy.ops.cubemap_studio  # type: ignore[attr-defined]
