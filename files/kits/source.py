"""The kits' code, which lies in files of its own languages, with a bake's figures put in."""

import json
import re
from pathlib import Path
from urllib.parse import quote

FOLDER = Path(__file__).with_name("code")


def code(name: str, **constants: str) -> str:
    """Returns a file with these values for its constants, each of which stands on one line."""
    text = (FOLDER / name).read_text("utf-8")
    text = re.sub(r'(?m)^#include "(.+)"\n', lambda found: code(found[1]), text)
    for constant, value in constants.items():
        declared = rf"(?:(?:pub )?const (?:\w+ )?)?{constant}\b.*?= "
        start = rf"(?m)^(#define {constant} |{declared}).*?(;?)$"
        text = re.sub(start, lambda found, own=value: f"{found[1]}{own}{found[2]}", text, count=1)  # type: ignore[misc]
    return text


class Beside(str):
    """The name of a file that lies beside a script."""


def literal(text: str) -> str:
    """Returns a string as Godot's and Unity's files quote it."""
    return json.dumps(text, ensure_ascii=False)


def address(name: str) -> str:
    """Returns a JavaScript string for a file beside a script. Its name stays text."""
    return json.dumps("./" + quote(name))


def javascript(value: object, indent: str = "") -> str:
    """Returns data as code. Each file's address is written out, for bundlers to find."""
    inner = f"{indent}  "
    match value:
        case Beside():
            return f"new URL({address(value)}, import.meta.url).href"
        case dict():
            lines = (f"{inner}{key}: {javascript(own, inner)},\n" for key, own in value.items())
            return f"{{\n{''.join(lines)}{indent}}}"
        case [Beside() | dict(), *_]:
            lines = (f"{inner}{javascript(own, inner)},\n" for own in value)
            return f"[\n{''.join(lines)}{indent}]"
    return json.dumps(value)


def rust(value: object) -> str:
    """Returns data as code: a tuple as a tuple, a list as an array, and any number as a float."""
    match value:
        case str():
            plain = re.sub(r"[^\w .-]", lambda found: f"\\u{{{ord(found[0]):x}}}", value)
            return f'"{plain}"'
        case tuple():
            return f"({', '.join(map(rust, value))})"
        case list():
            return f"[{', '.join(map(rust, value))}]"
    return f"{value:.6f}"
