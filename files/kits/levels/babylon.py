"""A level for Babylon.js: a module that exports `loadLevel`, and a page."""

from .level import Level, LevelTexts, Scene, address, page, probe_table, soft_curve

LIBRARY = "https://cdn.jsdelivr.net/npm/"
_MOST_SHADOWS = 6


def texts(level: Level) -> LevelTexts:
    files, limits = {f"{level.stem}_level.js": _module(level)}, []
    if any(max(map(abs, probe.place.axes[0])) < 0.9999 for probe in level.probes):
        limits.append("Babylon.js cannot project onto a turned box, so such probes have none")
    if level.scene:
        files["index.html"] = _page(level, level.scene)
        if level.scene.tone_mapping in ("agx", "filmic"):
            limits.append("Babylon.js lacks this view transform, so PBR Neutral stands in")
    return LevelTexts(files, limits)


def _module(level: Level) -> str:
    return f"""\
import {{ loadSky }} from {address(f"{level.sky}.js")};

{probe_table(level)}
// Call this once your meshes are in the scene. Each takes the probe that holds its middle.
export async function loadLevel(scene, babylon = BABYLON) {{
  for (const probe of probes) {{
    const url = new URL(probe.files[0], import.meta.url).href;
    probe.texture = babylon.CubeTexture.CreateFromPrefilteredData(url, scene);
    if (!probe.projection || Math.max(...probe.axes[0].map(Math.abs)) < 0.9999) continue;
    const width = (i) => probe.axes.reduce(
      (sum, axis, own) => sum + Math.abs(axis[i]) * probe.projection[own], 0.02);
    probe.texture.boundingBoxPosition = new babylon.Vector3(...probe.position);
    probe.texture.boundingBoxSize = new babylon.Vector3(width(0), width(1), width(2));
  }}
  for (const mesh of scene.meshes) {{
    mesh.computeWorldMatrix(true);
    const probe = probeAt(mesh.getBoundingInfo().boundingBox.centerWorld);
    if (!probe || !mesh.material || mesh.isAnInstance) continue;
    mesh.material = mesh.material.clone(mesh.material.name);
    mesh.material.reflectionTexture = probe.texture;
  }}
  await loadSky(scene, babylon);
}}
"""


def _soft_curve(white: float) -> str:
    return f"""\
  // The viewport's own curve takes the place of PBR Neutral.
  const shaders = BABYLON.ShaderStore.IncludesShadersStore;
  shaders.imageProcessingFunctions = `{soft_curve("softCurve", white)}
` + shaders.imageProcessingFunctions.replace("=PBRNeutralToneMapping(", "=softCurve(");
"""


def _page(level: Level, scene: Scene) -> str:
    head = f"""\
<script src="{LIBRARY}babylonjs@9/babylon.js"></script>
<script src="{LIBRARY}babylonjs-loaders@9/babylonjs.loaders.min.js"></script>"""
    is_mapped = scene.tone_mapping != "standard"
    script = f"""\
  import {{ loadLevel }} from {address(f"{level.stem}_level.js")};

  const canvas = document.querySelector("canvas");
  const engine = new BABYLON.Engine(canvas, true, {{ useExactSrgbConversions: true }}, true);
  const scene = new BABYLON.Scene(engine);
  Object.assign(scene.imageProcessingConfiguration, {{
    exposure: {scene.exposure:.5f},
    toneMappingEnabled: {str(is_mapped).lower()},
    toneMappingType: BABYLON.ImageProcessingConfiguration.TONEMAPPING_KHR_PBR_NEUTRAL,
  }});
{_soft_curve(scene.white) if scene.tone_mapping == "soft" else ""}\
  const pluginOptions = {{ gltf: {{ createInstances: false, animationStartMode: 0 }} }};
  await BABYLON.AppendSceneAsync({address(scene.model)}, scene, {{ pluginOptions }});
  const {{ min, max }} = scene.getWorldExtends();
  const middle = min.add(max).scale(0.5), width = max.subtract(min).length();
  for (const lamp of scene.lights.slice(0, {_MOST_SHADOWS})) {{
    const isSun = lamp instanceof BABYLON.DirectionalLight;
    const far = 2 * width + lamp.getAbsolutePosition().length();
    const range = {{ shadowMinZ: 0.05, shadowMaxZ: far }};
    Object.assign(lamp, isSun ? {{ autoCalcShadowZBounds: true }} : range);
    const shadows = new BABYLON.ShadowGenerator(isSun ? 4096 : 1024, lamp);
    Object.assign(shadows, {{ usePercentageCloserFiltering: true, bias: 5e-4, normalBias: 0.02 }});
    for (const mesh of scene.meshes) shadows.addShadowCaster(mesh, false);
  }}
  for (const mesh of scene.meshes) mesh.receiveShadows = true;
  for (const each of scene.materials) each.maxSimultaneousLights = scene.lights.length + 1;

  const own = scene.cameras[0], {{ Vector3 }} = BABYLON;
  const pose = own?.computeWorldMatrix();
  const eye = pose?.getTranslation() ?? middle.add(new Vector3(-0.5, 0.5, 1.5).scale(width));
  const ahead = own ? own.getForwardRay(1, pose).direction : middle.subtract(eye).normalize();
  const pivot = eye.add(ahead.scale(Vector3.Distance(eye, middle) || 1));
  const camera = scene.activeCamera = new BABYLON.ArcRotateCamera("Orbit", 0, 0, 1, pivot, scene);
  const [right, up] = [Vector3.Right(), Vector3.Up()].map(
    (axis) => own ? Vector3.TransformNormal(axis, pose).normalize() : axis);
  // An orbit about the vertical would lose a camera's roll, or its heading when it looks down.
  if (Math.abs(right.y) > 0.01 || up.y < 0.05) camera.upVector = up;
  camera.setPosition(eye);
  const lens = "fov minZ maxZ mode orthoLeft orthoRight orthoTop orthoBottom".split(" ");
  for (const key of own ? lens : []) camera[key] = own[key];
  camera.maxZ = Math.max(camera.maxZ, 2000); // Beyond the skybox.
  camera.wheelDeltaPercentage = 0.02;
  camera.attachControl();
  await loadLevel(scene);

  addEventListener("resize", () => engine.resize());
  engine.runRenderLoop(() => {{
    scene.render();
    if (scene.isReady()) canvas.dispatchEvent(new Event("drawn"));
  }});
"""
    return page(level, head, script)
