"""JavaScript modules for Babylon.js, Filament, PlayCanvas and model-viewer. Each has `loadSky`."""

from math import pi

from .kit import KitFiles, url_beside_script
from .sun import numbers, sun_of

# With a camera's default exposure, this gives the files' own values.
_FILAMENT_LUX = 38400


def babylon(files: KitFiles) -> dict[str, str]:
    classes, sun = ["CubeTexture"], sun_of(files)
    body = f"""\
  const url = {url_beside_script(files.light[0])};
  scene.environmentTexture = babylon.CubeTexture.CreateFromPrefilteredData(url, scene);
"""
    if sun:
        classes += ["Color3", "DirectionalLight", "ShadowGenerator", "Vector3"]
        body += f"""
  // The meshes that are in the scene by now get the sun's shadows.
  const direction = new babylon.Vector3({numbers(sun.shines_along)});
  const sun = new babylon.DirectionalLight("Sun", direction, scene);
  sun.diffuse = sun.specular = new babylon.Color3({numbers(sun.color)});
  Object.assign(sun, {{ intensity: {sun.strength}, autoCalcShadowZBounds: true }});
  const shadows = new babylon.ShadowGenerator(4096, sun);
  Object.assign(shadows, {{ usePercentageCloserFiltering: true, bias: 0.001, normalBias: 0.02 }});
  for (const mesh of scene.meshes) {{
    shadows.addShadowCaster(mesh, false);
    (mesh.sourceMesh ?? mesh).receiveShadows = true;
  }}

"""
    sky = "scene.environmentTexture"
    if files.light != files.sky:
        sky, url = "sky", url_beside_script(files.sky[0])
        body += f"  const sky = babylon.CubeTexture.CreateFromPrefilteredData({url}, scene);\n"
    if files.ground:
        classes += ["BackgroundMaterial", "MeshBuilder", "Texture"]
        body += _babylon_ground(files, sky)
    else:
        body += f"  scene.createDefaultSkybox({sky}, true, 1000{', 0, false' * (sky == 'sky')});\n"
    text = f"""\
// For the default, left-handed scene.
// With ES modules, pass {{ {", ".join(classes)} }} as `babylon`.
export async function loadSky(scene, babylon = BABYLON) {{
{body}  await scene.whenReadyAsync();
}}
"""
    return {f"{files.stem}.js": text}


def _babylon_ground(files: KitFiles, sky: str) -> str:
    assert files.ground
    height, radius = (round(each, 4) for each in files.ground)
    light = 1 - files.sun.share_on_floor if files.sun else 1
    reach = f"""\
  // The shadows have to reach the ground.
  sun.autoCalcShadowZBounds = false;
  Object.assign(sun, {{ shadowMinZ: -{radius}, shadowMaxZ: {radius} }});
  shadows.bias = 1e-4;
"""
    return f"""{reach if files.sun else ""}\
  const shape = {{ size: {2 * radius}, sideOrientation: 1 }};
  const box = babylon.MeshBuilder.CreateBox("hdrSkyBox", shape, scene);
  box.position.y = {radius} - 0.002;
  box.receiveShadows = true;
  box.material = Object.assign(new babylon.BackgroundMaterial("Ground", scene), {{
    reflectionTexture: {sky}.clone(),
    reflectionBlur: 1e-4, // With none it would take the rough levels for mipmaps.
    enableGroundProjection: true,
    projectedGroundHeight: {height},
    projectedGroundRadius: {radius},
    shadowLevel: {light:.3f},
  }});
  box.material.reflectionTexture.coordinatesMode = babylon.Texture.SKYBOX_MODE;
"""


def filament(files: KitFiles) -> dict[str, str]:
    lamp = ""
    if sun := sun_of(files):
        lamp = f"""
  const sun = Filament.EntityManager.get().create();
  Filament.LightManager.Builder(Filament.LightManager$Type.DIRECTIONAL)
    .direction([{numbers(sun.shines_along)}])
    .color([{numbers(sun.color)}])
    .intensity({sun.strength} * {_FILAMENT_LUX})
    .castShadows(true)
    .build(engine, sun);
  scene.addEntity(sun);
"""
    text = f"""\
const bytesOf = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

export async function loadSky(engine, scene) {{
  const sky = await bytesOf({url_beside_script(files.sky[0])});
  const specular = await bytesOf({url_beside_script(files.specular)});
  const light = engine.createIblFromKtx1(specular);
  light.setIntensity({_FILAMENT_LUX}); // The files' own values, at a camera's default exposure.
  scene.setIndirectLight(light);
  scene.setSkybox(engine.createSkyFromKtx1(sky));
{lamp}}}
"""
    return {f"{files.stem}.js": text}


def playcanvas(files: KitFiles) -> dict[str, str]:
    classes, sun = ["Asset", "EnvLighting"], sun_of(files)
    body, light = _playcanvas_loading("url", "asset", files.sky[0]), "asset"
    if files.light != files.sky:
        body += _playcanvas_loading("lightUrl", light := "light", files.light[0])
    body += f"""\
  const source = EnvLighting.generateLightingSource({light}.resource);
  app.scene.envAtlas = EnvLighting.generateAtlas(source);
  app.scene.skybox = asset.resource;
  source.destroy();
"""
    if sun:
        classes += ["Color", "Entity", "Vec3"]
        # Its colours are gamma-encoded, and so is an intensity below 1.
        color, strength = [each ** (1 / 2.2) for each in sun.color], sun.strength / pi
        body += f"""
  const sun = new Entity("Sun");
  sun.addComponent("light", {{
    type: "directional",
    color: new Color({numbers(color)}),
    intensity: {max(strength, strength ** (1 / 2.2)):.5f},
    castShadows: true,
    shadowResolution: 4096,
    shadowDistance: 60,
    shadowBias: 0.2,
    normalOffsetBias: 0.05,
  }});
  const towardsSun = new Vec3({numbers(sun.direction)});
  sun.setRotation(sun.getRotation().clone().setFromDirections(Vec3.UP, towardsSun));
  app.root.addChild(sun);
"""
    if files.ground:
        height, radius = files.ground
        body += f"""
  app.scene.sky.type = "dome";
  app.scene.sky.node.setLocalScale({numbers(3 * [2 * radius])});
  app.scene.sky.center = app.scene.sky.center.clone().set(0, {height / (2 * radius):.6f}, 0);
"""
    text = f"""\
import {{ {", ".join(sorted(classes))} }} from "playcanvas";

// PlayCanvas filters the lighting from the sky by itself.
export async function loadSky(app) {{
{body}}}
"""
    return {f"{files.stem}.js": text}


def _playcanvas_loading(url: str, asset: str, name: str) -> str:
    return f"""\
  const {url} = {url_beside_script(name)};
  const {asset} = new Asset("sky", "texture", {{ {"url" if url == "url" else f"url: {url}"} }});
  await new Promise((resolve, reject) => {{
    {asset}.once("load", resolve);
    {asset}.once("error", reject);
    app.assets.add({asset});
    app.assets.load({asset});
  }});
"""


def model_viewer(files: KitFiles) -> dict[str, str]:
    ground = ""
    if files.ground:
        ground = f'  viewer.skyboxHeight = "{files.ground.height:.4f}m";\n'
        ground += """\
  viewer.shadowIntensity = 1;
  // This moves its far plane out to the dome, which a model that is already there would not.
  viewer.addEventListener("environment-change", () => viewer.requestUpdate("maxCameraOrbit"));
"""
    text = f"""\
// `viewer` is a <model-viewer> element.
export function loadSky(viewer) {{
  viewer.skyboxImage = {url_beside_script(files.sky[0])};
  viewer.environmentImage = {url_beside_script(files.light[0])};
{ground}}}
"""
    return {f"{files.stem}.js": text}
