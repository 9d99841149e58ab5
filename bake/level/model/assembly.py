"""From a scene's contents to its .glb file."""

from collections.abc import Generator, Sequence
from pathlib import Path

import numpy as np

from ....cubemap import CubemapError
from ....cubemap.arrays import Floats, Indices
from ....files.kits.levels.level import Camera
from ....scene.materials.flatten import GraphTooLargeError
from ..pieces import LevelContents, Model, Piece, PlacedLamp
from .export import Layers, export
from .glb import EXTRAS, Entry, Glb, Mesh, Node
from .materials import Dressing, dressing_of, maps_of, problems_of
from .nodes import Tree
from .textures import Textures

UNDIVIDED = -2  # In place of a face's probe: it has that of its piece.


class ModelFile:
    """First `dress` it, and then `write` it."""

    def __init__(self, contents: LevelContents) -> None:
        self._contents, self._glb = contents, Glb()
        self._dressings: dict[Model, Dressing] = {}

    def dress(self, width: float) -> Generator[str, None, list[str]]:
        """Makes the materials, and yields what it is at. Returns warnings."""
        models, problems = self._contents.models, dict[str, set[str]]()
        maps = maps_of(models, Textures(self._glb), width)
        for number, model in enumerate(models):
            if any(own.reads for own in maps[model]):
                yield f"Baking the materials of mesh {number + 1} of {len(models)}"
            try:
                self._dressings[model] = dressing_of(model, maps[model])
            except GraphTooLargeError as limit:
                raise CubemapError(f'A material of "{model.source.name}" has {limit}') from limit
            for own in maps.pop(model):
                problems.setdefault(own.channels.name, set()).update(problems_of(own))
        reports = {name: "; ".join(sorted(own)) for name, own in problems.items() if own}
        return [f'Material "{name}": {report}' for name, report in reports.items()]

    def write(
        self,
        path: Path,
        lightmap_uvs: dict[Model, Floats],
        regions: dict[Model, Indices],
        lamps: Sequence[PlacedLamp],
        camera: Camera | None,
        takes_crowds: bool,
    ) -> list[Node]:
        """Returns its nodes. `regions` give some models' faces their probes, or -1 for the sky."""
        contents, glb, layers = self._contents, self._glb, {}
        for model, dressing in self._dressings.items():
            region = regions.get(model, UNDIVIDED) - UNDIVIDED
            parts = model.shape.slots + len(model.materials) * region
            layers[model] = Layers(dressing.uvs, lightmap_uvs.get(model), dressing.colors, parts)
        bare_meshes, nodes = export(layers, contents, path, glb)
        tree, meshes = Tree(glb, nodes, contents.matrices), dict[Piece, int]()
        for model, mesh in bare_meshes.items():
            for number, piece in enumerate(model.pieces):
                meshes[piece] = glb.add("meshes", self._dressed(mesh, model, number))
        tree.add_pieces(meshes, takes_crowds)
        for obj in (obj for obj in contents.matrices if obj.type == "EMPTY"):
            tree.node_of(obj)
        for lamp in lamps:
            tree.add_lamp(lamp.lamp, lamp.source.name, lamp.owner)
        if camera and contents.camera:
            tree.add_camera(camera, contents.camera)
        glb.document["scenes"][0]["name"] = contents.scene.name
        glb.write(path)
        return glb.nodes

    def _dressed(self, mesh: Mesh, model: Model, piece: int) -> Entry:
        dressing, primitives = self._dressings[model], []
        for primitive in mesh["primitives"]:
            region, slot = np.divmod(primitive["material"], len(model.materials))
            material = dict(dressing.materials[slot][piece])
            own: dict[str, object] = {"probe": int(region) + UNDIVIDED} if region else {}
            own |= model.pieces[piece].mirrors.get(slot, {})
            material["extras"] = {EXTRAS: material["extras"][EXTRAS] | own}  # type: ignore[index]
            attributes = dict(primitive["attributes"])
            if slot not in dressing.painted_slots:
                attributes.pop("COLOR_0", None)
            number = self._glb.add("materials", material)
            primitives.append({**primitive, "attributes": attributes, "material": number})
        return {**mesh, "name": model.name, "primitives": primitives}
