"""A JavaScript module for three.js, which exports `loadSky`."""

from collections.abc import Sequence

from .kit import KitFiles, url_beside_script
from .sun import EngineSun, numbers, sun_of

_LOADERS = {"cube": "HDRCubeTextureLoader", "hdr": "HDRLoader", "jpg": "UltraHDRLoader"}


def module(files: KitFiles) -> dict[str, str]:
    loader, sun = loader_of(files.sky), sun_of(files)
    imports = [f'import {{ {loader} }} from "three/addons/loaders/{loader}.js";']
    if files.light == files.sky:
        body = f"  scene.background = scene.environment = await {loading(files.sky)};\n"
    else:
        body = f"  scene.background = await {loading(files.sky)};\n"
        body += f"  scene.environment = await {loading(files.light)};\n"
    if len(files.sky) == 1:
        body += "  scene.background.mapping = THREE.EquirectangularReflectionMapping;\n"
        body += "  scene.environment.mapping = THREE.EquirectangularReflectionMapping;\n"
    if files.ground:
        imports.append('import { GroundedSkybox } from "three/addons/objects/GroundedSkybox.js";')
    if sun or len(files.sky) == 1:
        imports.insert(0, 'import * as THREE from "three";')
    body += (_sun(sun) if sun else "") + _ground(files)
    advice = "\n// Call this once your meshes are in the scene, for their shadows." if sun else ""
    text = f"""\
{chr(10).join(imports)}

// three.js filters the lighting from the sky by itself.{advice}
export async function loadSky(scene) {{
{body}}}
"""
    return {f"{files.stem}.js": text}


def loader_of(names: Sequence[str]) -> str:
    return _LOADERS["cube" if len(names) > 1 else names[0].rpartition(".")[2]]


def loading(names: Sequence[str]) -> str:
    """Returns the expression that loads six faces or one panorama."""
    faces = "".join(f"    {url_beside_script(name)},\n" for name in names)
    source = f"[\n{faces}  ]" if len(names) > 1 else url_beside_script(names[0])
    return f"new {loader_of(names)}().loadAsync({source})"


def _sun(sun: EngineSun) -> str:
    return f"""
  const sun = new THREE.DirectionalLight(new THREE.Color({numbers(sun.color)}), {sun.strength});
  const bounds = new THREE.Box3().setFromObject(scene).getBoundingSphere(new THREE.Sphere());
  const radius = bounds.radius > 0 ? bounds.radius : 20;
  sun.target.position.copy(bounds.center);
  sun.position.set({numbers(sun.direction)}).multiplyScalar(radius).add(bounds.center);
  Object.assign(sun, {{ name: "Sun", castShadow: true }});
  Object.assign(sun.shadow.camera, {{ left: -radius, right: radius, near: 0 }});
  Object.assign(sun.shadow.camera, {{ bottom: -radius, top: radius, far: 40 * radius }});
  sun.shadow.mapSize.set(4096, 4096);
  sun.shadow.normalBias = radius / 1024;
  scene.traverse((each) => {{
    if (each.isMesh) each.castShadow = each.receiveShadow = true;
  }});
  scene.add(sun, sun.target);
  const before = scene.onBeforeRender;
  scene.onBeforeRender = (renderer, ...more) => {{
    renderer.shadowMap.enabled = true;
    before.call(scene, renderer, ...more);
  }};
"""


def _ground(files: KitFiles) -> str:
    if files.ground is None:
        return ""
    height, radius = (round(each, 4) for each in files.ground)
    text = f"""
  const ground = new GroundedSkybox(scene.background, {height}, {radius});
  ground.position.y = {height} - 0.002;
  scene.add(ground);
"""
    if files.sun is None:
        return text
    return f"""{text}\
  const shadows = new THREE.ShadowMaterial({{ opacity: {files.sun.share_on_floor:.3f} }});
  const floor = new THREE.Mesh(new THREE.CircleGeometry({radius}).rotateX(-Math.PI / 2), shadows);
  floor.receiveShadow = true;
  scene.add(floor);
"""
