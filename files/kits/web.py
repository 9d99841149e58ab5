"""JavaScript modules for the engines of the web. Each exports `loadSky`."""

from .kit import KitFiles, url_beside_script


def threejs(files: KitFiles) -> dict[str, str]:
    faces = "".join(f"    {url_beside_script(name)},\n" for name in files.sky)
    text = f"""\
import {{ HDRCubeTextureLoader }} from "three/addons/loaders/HDRCubeTextureLoader.js";

// three.js filters the lighting from the sky by itself.
export async function loadSky(scene) {{
  scene.background = scene.environment = await new HDRCubeTextureLoader().loadAsync([
{faces}  ]);
}}
"""
    return {f"{files.stem}.js": text}


def babylon(files: KitFiles) -> dict[str, str]:
    text = f"""\
// For the default, left-handed scene. With ES modules, pass {{ CubeTexture }} as `babylon`.
export async function loadSky(scene, babylon = BABYLON) {{
  const url = {url_beside_script(files.sky[0])};
  scene.environmentTexture = babylon.CubeTexture.CreateFromPrefilteredData(url, scene);
  scene.createDefaultSkybox(scene.environmentTexture, true, 1000);
  await scene.whenReadyAsync();
}}
"""
    return {f"{files.stem}.js": text}


def filament(files: KitFiles) -> dict[str, str]:
    text = f"""\
const bytesOf = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

export async function loadSky(engine, scene) {{
  const sky = await bytesOf({url_beside_script(files.sky[0])});
  const specular = await bytesOf({url_beside_script(files.specular)});
  const light = engine.createIblFromKtx1(specular);
  light.setIntensity(38400); // With a camera's default exposure, this gives the files' own values.
  scene.setIndirectLight(light);
  scene.setSkybox(engine.createSkyFromKtx1(sky));
}}
"""
    return {f"{files.stem}.js": text}


def playcanvas(files: KitFiles) -> dict[str, str]:
    text = f"""\
import {{ Asset, EnvLighting }} from "playcanvas";

// PlayCanvas filters the lighting from the sky by itself.
export async function loadSky(app) {{
  const url = {url_beside_script(files.sky[0])};
  const asset = new Asset("sky", "texture", {{ url }});
  await new Promise((resolve, reject) => {{
    asset.once("load", resolve);
    asset.once("error", reject);
    app.assets.add(asset);
    app.assets.load(asset);
  }});
  const source = EnvLighting.generateLightingSource(asset.resource);
  app.scene.envAtlas = EnvLighting.generateAtlas(source);
  app.scene.skybox = asset.resource;
  source.destroy();
}}
"""
    return {f"{files.stem}.js": text}
