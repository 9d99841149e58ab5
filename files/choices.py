"""Telling users of a flag or a setting that changes nothing in their result."""

# By the flag's name: what the panels call the same choice.
_LABELS = {
    "alpha": "Alpha",
    "color": "Color",
    "compact": "Compact",
    "dither": "Dither",
    "encoding": "Encoding",
    "format": "Format",
    "from": "Made For",
    "from-layout": "Layout",
    "ground": "Ground",
    "kit": "Engine Kit",
    "layout": "Layout",
    "lighting": "Lighting",
    "overlap": "Overlap",
    "prefilter": "Lighting Maps",
    "rgbm": "RGBM",
    "sun": "Sun as Lamp",
    "zstandard": "Zstandard",
}


def no_effect(flag: str, reason: str) -> str:
    """Returns the warning for a choice, in words that suit both the panel and the command line."""
    return f"{_LABELS[flag]} (--{flag}) has no effect here: {reason}"
