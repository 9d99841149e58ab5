"""Blender's properties, declared by assignment so that a type checker knows what each holds."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from bpy import props

_Value = TypeVar("_Value")
_DECLARED = type(props.BoolProperty())


class HasProperties:
    """Turns each subclass's properties into the annotations that Blender wants them as."""

    def __init_subclass__(cls) -> None:
        cls.__annotations__ = {key: own for key, own in vars(cls).items() if type(own) is _DECLARED}
        for key in cls.__annotations__:
            delattr(cls, key)


def _declaring(make: Callable[..., object], _holds: type[_Value]) -> Callable[..., _Value]:
    def declare(name: str = "", description: str = "", **more: object) -> _Value:
        return make(name=name, description=description, **more)  # type: ignore[return-value]

    return declare


# Each takes a name, a description, and then the keywords of its function in `bpy.props`.
flag = _declaring(props.BoolProperty, bool)
text = _declaring(props.StringProperty, str)
number = _declaring(props.FloatProperty, float)
integer = _declaring(props.IntProperty, int)
numbers: Callable[..., Sequence[float]] = _declaring(props.FloatVectorProperty, list)
integers: Callable[..., Sequence[int]] = _declaring(props.IntVectorProperty, list)
count = partial(integer, min=0)
factor = partial(number, subtype="FACTOR", min=0.0, max=1.0)
distance = partial(number, subtype="DISTANCE")
# For operators: Blender does not remember these from one call to the next.
one_time_flag = partial(flag, options={"SKIP_SAVE"})
hidden_flag = partial(flag, options={"HIDDEN", "SKIP_SAVE"})


def choice(name: str, description: str, *items: tuple | None, **more: object) -> str:
    """Each item is a key, a label, a description, any icon, and a number. None draws a line."""
    return _declaring(props.EnumProperty, str)(name, description, items=items, **more)


def group(kind: type[_Value]) -> _Value:
    return props.PointerProperty(type=kind)


def pointer(
    kind: type[_Value], name: str = "", description: str = "", **more: object
) -> _Value | None:
    return props.PointerProperty(type=kind, name=name, description=description, **more)  # type: ignore[arg-type]
