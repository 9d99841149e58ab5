"""Telling users of a flag or a setting that changes nothing in their result."""

# By the flag's name: what the panels call the same choice, where that is another word.
_LABELS = {
    "from": "Made For",
    "from-layout": "Layout",
    "kit": "Engine Kit",
    "prefilter": "Lighting Maps",
    "rgbm": "RGBM",
    "sun": "Sun as Lamp",
}


def no_effect(flag: str, reason: str) -> str:
    """Returns the warning for a choice, in words that suit both the panel and the command line."""
    return f"{_LABELS.get(flag, flag.title())} (--{flag}) has no effect here: {reason}"
