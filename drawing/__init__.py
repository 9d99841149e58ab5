"""Everything that is drawn with the gpu module."""

# The samples of a saved picture, unless the user asks for another number.
PICTURE_SAMPLES = 16
