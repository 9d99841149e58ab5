"""A level for three.js: a module that exports `loadLevel`, and a page."""

from ..threejs import loader_of
from .level import Level, LevelTexts, Scene, address, page, probe_table, soft_curve

LIBRARY = "https://cdn.jsdelivr.net/npm/three@0.187/"
_TONE_MAPPINGS = {"agx": "AgX", "filmic": "AgX", "neutral": "Neutral", "standard": "Linear"}
# Each takes a texture unit, of which WebGL promises 16.
_MOST_SHADOWS = 6


def texts(level: Level) -> LevelTexts:
    files, limits = {f"{level.stem}_level.js": _module(level)}, []
    if level.probes:
        limits.append("three.js has no box projection, so flat floors reflect out of place")
    if level.scene:
        files["index.html"] = _page(level, level.scene)
        if len(level.scene.lamps) > _MOST_SHADOWS:
            limits.append(f"In three.js only {_MOST_SHADOWS} of the lamps cast shadows")
    return LevelTexts(files, limits)


def _module(level: Level) -> str:
    imports = probes = ""
    if level.probes:
        loader, is_cube = loader_of(level.probes[0].sky), len(level.probes[0].sky) > 1
        imports = f'import {{ {loader} }} from "three/addons/loaders/{loader}.js";\n'
        mapping = "Cube" if is_cube else "Equirectangular"
        probes = f"""\
  for (const probe of probes) {{
    const urls = probe.files.map((file) => new URL(file, import.meta.url).href);
    probe.texture = await new {loader}().loadAsync(urls{"" if is_cube else "[0]"});
    probe.texture.mapping = THREE.{mapping}ReflectionMapping;
  }}
  scene.updateMatrixWorld();
  scene.traverse((mesh) => {{
    if (!mesh.isMesh) return;
    const probe = probeAt(new THREE.Box3().setFromObject(mesh).getCenter(new THREE.Vector3()));
    if (!probe) return;
    const lit = (material) => Object.assign(material.clone(), {{ envMap: probe.texture }});
    mesh.material = Array.isArray(mesh.material) ? mesh.material.map(lit) : lit(mesh.material);
  }});
"""
    return f"""\
import * as THREE from "three";
{imports}import {{ loadSky }} from {address(f"{level.sky}.js")};

{probe_table(level) if level.probes else ""}
// Call this once your meshes are in the scene. Each takes the probe that holds its middle.
export async function loadLevel(scene) {{
{probes}  await loadSky(scene);
}}
"""


def _tone_mapping(scene: Scene) -> str:
    if scene.tone_mapping != "soft":
        return f"  renderer.toneMapping = THREE.{_TONE_MAPPINGS[scene.tone_mapping]}ToneMapping;\n"
    return f"""\
  // The viewport's own curve, which leaves colours up to 0.5 as they are.
  renderer.toneMapping = THREE.CustomToneMapping;
  THREE.ShaderChunk.tonemapping_pars_fragment = `{soft_curve("CustomToneMapping", scene.white)}`;
"""


def _page(level: Level, scene: Scene) -> str:
    head = f"""\
<script type="importmap">{{ "imports": {{
  "three": "{LIBRARY}build/three.module.js",
  "three/addons/": "{LIBRARY}examples/jsm/"
}} }}</script>"""
    script = f"""\
  import * as THREE from "three";
  import {{ OrbitControls }} from "three/addons/controls/OrbitControls.js";
  import {{ GLTFLoader }} from "three/addons/loaders/GLTFLoader.js";
  import {{ loadLevel }} from {address(f"{level.stem}_level.js")};

  const canvas = document.querySelector("canvas");
  const renderer = new THREE.WebGLRenderer({{ canvas, antialias: true }});
  renderer.setPixelRatio(devicePixelRatio);
  renderer.shadowMap.enabled = true;
  renderer.toneMappingExposure = {scene.exposure:.5f};
{_tone_mapping(scene)}
  const model = await new GLTFLoader().loadAsync({address(scene.model)});
  const scene = new THREE.Scene().add(model.scene);
  const bounds = new THREE.Box3().setFromObject(scene).getBoundingSphere(new THREE.Sphere());
  let shadows = {_MOST_SHADOWS};
  scene.traverse((each) => {{
    if (each.isMesh) each.castShadow = each.receiveShadow = true;
    if (!each.isLight || shadows-- <= 0) return;
    const reach = bounds.radius + bounds.center.distanceTo(each.getWorldPosition(each.up.clone()));
    const box = {{ left: -reach, right: reach, bottom: -reach, top: reach, near: -reach }};
    Object.assign(each.shadow.camera, each.isDirectionalLight ? box : {{ near: 0.05 }}).far = reach;
    each.shadow.mapSize.setScalar(each.isDirectionalLight ? 4096 : 1024);
    each.shadow.normalBias = reach / 512;
    each.castShadow = true;
  }});
  await loadLevel(scene);

  const camera = model.cameras[0] ?? new THREE.PerspectiveCamera(40, 1, 0.05, 1000);
  if (!camera.parent) {{
    camera.position.set(1, 1, 3).multiplyScalar(bounds.radius).add(bounds.center);
    camera.lookAt(bounds.center);
  }}
  scene.attach(camera);
  const pivot = camera.getWorldDirection(new THREE.Vector3());
  pivot.multiplyScalar(camera.position.distanceTo(bounds.center) || 1).add(camera.position);
  const turn = camera.quaternion.clone();
  new OrbitControls(camera, canvas).target.copy(pivot);
  camera.quaternion.copy(turn);

  const resize = () => {{
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    if (camera.isOrthographicCamera) camera.left = -(camera.right = camera.top * camera.aspect);
    camera.updateProjectionMatrix();
  }};
  addEventListener("resize", resize);
  resize();
  renderer.setAnimationLoop(() => {{
    renderer.render(scene, camera);
    canvas.dispatchEvent(new Event("drawn"));
  }});
"""
    return page(level, head, script)
