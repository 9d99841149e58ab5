"""The scripts that make a sky in Bevy, Unreal and Roblox."""

from .kit import KitFiles
from .source import code, rust
from .sun import sun_of


def bevy(files: KitFiles) -> dict[str, str]:
    names = {"SKY": files.sky[0], "SPECULAR": files.specular, "DIFFUSE": files.diffuse}
    figures = names | ({"SUN": tuple(sun)} if (sun := sun_of(files)) else {})
    constants = {name: rust(value) for name, value in figures.items()}
    return {f"{files.stem}.rs": code("bevy_sky.rs", **constants)}


def unreal(files: KitFiles) -> dict[str, str]:
    """The suffix keeps a sky named "unreal" or "pathlib" from hiding that module."""
    figures = [sun.direction, sun.color, [float(sun.strength)]] if (sun := sun_of(files)) else []
    names = {"SKY": ascii(files.sky[0]), "LIGHT": ascii(files.light[0])}
    script = code("unreal_sky.py", SUN=repr(figures), **names)
    return {} if files.probe else {f"{files.stem}_import.py": script}


def roblox(files: KitFiles) -> dict[str, str]:
    return {f"{files.stem}.lua": code("roblox_sky.lua")}
