"""Saves six views of each case in Bevy, by its Python bindings. It runs in the `assets`' parent.

Rust cannot be run from here, so a kit's file names and brightness are read out of its snippet.
"""

import ast
import json
import os
import re
from pathlib import Path

from PIL import ImageGrab
from pybevy.camera import Skybox, Tonemapping
from pybevy.decorators import entrypoint
from pybevy.light import (
    DirectionalLight,
    EnvironmentMapLight,
    GeneratedEnvironmentMapLight,
    GlobalAmbientLight,
)
from pybevy.prelude import (
    App,
    AssetServer,
    Camera3d,
    Color,
    Commands,
    DefaultPlugins,
    PerspectiveProjection,
    Projection,
    Res,
    SceneRoot,
    Startup,
    Transform,
    Update,
    Vec3,
)
from pybevy.window import Window, WindowPlugin, WindowResolution

GLB = Path("assets/scene.glb").read_bytes()
NODES = json.loads(GLB[20 : 20 + int.from_bytes(GLB[12:16], "little")])["nodes"]
PLACES = {node["name"]: Vec3(*node.get("translation", (0, 0, 0))) for node in NODES}


def sky_of(case, assets):
    if case["kind"] == "ktx2":
        return [Skybox(assets.load_image(f"{case['name']}.ktx2"), 1000.0)]
    snippet = Path(f"assets/{case['name'].replace('own', 'kit')}.rs").read_text()
    brightness = float(re.search(r"BRIGHTNESS: f32 = ([\d.]+)", snippet)[1])
    names = dict(re.findall(r'const (\w+): &str = "(.*)"', snippet))
    image = assets.load_image(names.pop("SKY"))
    maps = {f"{part.lower()}_map": assets.load_image(name) for part, name in names.items()}
    if case["kind"] == "own":
        return [Skybox(image, brightness), GeneratedEnvironmentMapLight(image, brightness)]
    return [Skybox(image, brightness), EnvironmentMapLight(**maps, intensity=brightness)]


def add_sun(case, commands):
    snippet = Path(f"assets/{case['name']}.rs")
    text = snippet.read_text() if snippet.exists() else ""
    sun = re.search(r"const SUN: .* = (.*);", text)
    towards, color, strength = ast.literal_eval(sun[1]) if sun else (None, None, 0)
    if not strength:
        return
    direction = [-part for part in towards]
    lamp = DirectionalLight(
        color=Color.linear_rgb(*color),
        illuminance=strength * float(re.search(r"BRIGHTNESS: f32 = ([\d.]+)", text)[1]),
        shadows_enabled=True,
    )
    commands.spawn(lamp, Transform().looking_at(Vec3(*direction), Vec3(0, 1, 0)))


def steps():
    """Each step takes a frame's commands and assets."""
    commands, assets = yield
    for case in json.loads(Path("cases.json").read_text()):
        add_sun(case, commands)
        for view in range(6):
            ahead = PLACES[f"ahead{view}"]
            turn = Transform().looking_at(ahead, PLACES[f"above{view}"] - ahead)
            lens = Projection.Perspective(PerspectiveProjection(fov=1.5707963))
            camera = commands.spawn(
                Camera3d(), lens, turn, Tonemapping.NONE, *sky_of(case, assets)
            ).id()
            for _ in range(case.get("frames", 60) if view == 0 else case.get("frames", 60) // 4):
                commands, assets = yield
            ImageGrab.grab().save(f"seen/{case['name']}-{view}.png")
            commands.entity(camera).despawn()
    os._exit(0)


STEPS = steps()
next(STEPS)


def start(commands: Commands, assets: Res[AssetServer]) -> None:
    commands.insert_resource(GlobalAmbientLight(brightness=0.0))
    commands.spawn(SceneRoot(assets.load_scene("scene.glb#Scene0")))


def update(commands: Commands, assets: Res[AssetServer]) -> None:
    STEPS.send((commands, assets))


@entrypoint
def main(app: App) -> App:
    window = WindowPlugin(primary_window=Window(resolution=WindowResolution(128, 128, 1.0)))
    app.add_plugins(DefaultPlugins().set(window))
    return app.add_systems(Startup, start).add_systems(Update, update)


main().run()
