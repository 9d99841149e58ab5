"""Everything that is drawn with the gpu module."""
