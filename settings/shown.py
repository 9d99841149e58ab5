"""The kinds of property that a viewport shows, so that changing one redraws it."""

from functools import partial

from . import properties
from .common import RELATIVE_PATH, redraw

flag = partial(properties.flag, update=redraw)
choice = partial(properties.choice, update=redraw)
text = partial(properties.text, update=redraw)
integer = partial(properties.integer, update=redraw)
number = partial(properties.number, update=redraw)
numbers = partial(properties.numbers, update=redraw)
factor = partial(properties.factor, update=redraw)
distance = partial(properties.distance, update=redraw)
pixels = partial(number, subtype="PIXEL")
multiplier = partial(number, default=1.0, min=0.0)
angle = partial(number, subtype="ANGLE", step=100)
color = partial(numbers, subtype="COLOR", min=0.0)
file_path = partial(text, subtype="FILE_PATH", options=RELATIVE_PATH)
# These take no keyframes.
keyless_flag = partial(flag, options=set())
keyless_choice = partial(choice, options=set())
