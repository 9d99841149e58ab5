"""The JavaScript modules of the web engines. Each exports `loadSky`."""

from collections.abc import Sequence

from .kit import KitFiles, SideFiles
from .source import Beside, code, javascript
from .sun import sun_of


def module(engine: str) -> SideFiles:
    def texts(files: KitFiles) -> dict[str, str]:
        sun, ground = sun_of(files), files.ground
        maps = [map_of(files.sky, files.is_8bit)]
        maps += [map_of(files.light)] if files.light != files.sky else []
        share = round(files.sun.share_on_floor, 3) if files.sun else 0
        figures = {
            "maps": maps,
            **({"specular": Beside(files.specular)} if engine == "filament" else {}),
            "sun": sun and sun._asdict(),
            "ground": ground and {**ground._asdict(), "sunShare": share},
        }
        return {f"{files.stem}.js": code(f"{engine}_sky.js", SKY=javascript(figures))}

    return texts


def map_of(names: Sequence[str], is_8bit: bool = False) -> dict[str, object]:
    """Describes six faces or one file. A JPEG that holds light has a gain map."""
    kind = names[0].rpartition(".")[2]
    kind = "ultrahdr" if kind == "jpg" and not is_8bit else kind
    return {"format": kind, "urls": list(map(Beside, names))}
