"""The Rust functions for Bevy."""

from .kit import KitFiles
from .source import code, rust
from .sun import sun_of


def snippet(files: KitFiles) -> dict[str, str]:
    names = {"SKY": files.sky[0], "SPECULAR": files.specular, "DIFFUSE": files.diffuse}
    figures = names | ({"SUN": tuple(sun)} if (sun := sun_of(files)) else {})
    constants = {name: rust(value) for name, value in figures.items()}
    return {f"{files.stem}.rs": code("bevy_sky.rs", **constants)}
