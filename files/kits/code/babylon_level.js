// A level for Babylon.js, from Cubemap Studio.
// With ES modules, pass `import * as babylon from "@babylonjs/core"` to each function.
import { castShadows, loadMap, loadSky } from "./sky.js";

const LEVEL = {};
// Each takes a texture unit, of which WebGL promises 16; and each lamp takes one of 12 buffers.
const MOST_SHADOWS = 5, MOST_BUFFERED_LAMPS = 7;

// Cut-outs are drawn after what is opaque, and would cover an outline.
const AFTER_CUT_OUTS = { transparencyMode: 1, alphaCutOff: 0 };

const notesOf = (owner) => owner?.metadata?.gltf?.extras?.cubemap_studio;
// A mesh with several materials arrives as children of its node.
const notesOfMesh = (mesh) => notesOf(mesh) ?? notesOf(mesh.parent) ?? {};

/**
 * Adds the level's own meshes, lamps and camera to a scene. It needs the glTF loader.
 * @param {import("@babylonjs/core").Scene} scene
 * @param {typeof import("@babylonjs/core")} [babylon]
 * @param {(event: {loaded: number, total: number}) => void} [onProgress]
 */
export async function loadModel(scene, babylon = globalThis.BABYLON, onProgress = undefined) {
  if (LEVEL.lamps > MOST_BUFFERED_LAMPS) scene.getEngine().disableUniformBuffers = true;
  const pluginOptions = { gltf: { createInstances: false, animationStartMode: 0 } };
  await babylon.AppendSceneAsync(LEVEL.model, scene, { pluginOptions, pluginExtension: ".glb", onProgress });
}

/**
 * Gives a scene the sky, and its meshes their lightmap, probes, mirrors and outlines.
 * Call it once the meshes are in the scene. Each of your own takes the probe that holds its middle.
 * @param {import("@babylonjs/core").Scene} scene
 * @param {typeof import("@babylonjs/core")} [babylon]
 * @param {{shadows?: boolean}} [options] With false, no mesh is given shadows.
 * @returns {Promise<{sky: object, probes: object[], dispose: () => void}>}
 */
export async function loadLevel(scene, babylon = globalThis.BABYLON, { shadows = true } = {}) {
  const lamps = scene.lights.filter((lamp) => notesOf(lamp.parent)?.shadow).slice(0, MOST_SHADOWS);
  const meshes = scene.meshes.filter((mesh) => mesh.material).map(withOwnMaterial), made = [];
  const originals = meshes.map((mesh) => mesh.material);
  const [sky, ...probes] = await Promise.all([
    loadSky(scene, babylon, { shadows: false, bounds: LEVEL.bounds }),
    ...LEVEL.probes.map((probe) => loadProbe(probe, scene, babylon)),
  ]);
  const casters = [];
  // Materials are drawn in the order in which they were made, so what has an outline comes last.
  const isOutlined = (mesh) => Number("outline" in notesOfMesh(mesh));
  for (const mesh of meshes.toSorted((a, b) => isOutlined(a) - isOutlined(b))) {
    const notes = notesOfMesh(mesh), own = notesOf(mesh.material) ?? {};
    const probe = probes[own.probe ?? notes.probe ?? probeAt(mesh)];
    if (notes.shadow !== false && own.shadow !== false) casters.push(mesh);
    if (shadows) (mesh.sourceMesh ?? mesh).receiveShadows = true;
    if (notes.outline) made.push(...createOutline(mesh, notes.outline, babylon));
    mesh.material.maxSimultaneousLights = scene.lights.length;
    if (mesh.isAnInstance || !(probe || notes.lightmap || notes.outline || own.mirror || own.glass?.is_ball)) continue;
    made.push((mesh.material = copyOf(mesh.material)));
    if (own.glass?.is_ball) {
      mesh.material.subSurface.refractionTexture = probe ?? sky.environment;
      addCode(mesh.material, "Ball", babylon, "fragment", THROUGH_A_BALL);
    }
    if (notes.outline && !mesh.material.transparencyMode) Object.assign(mesh.material, AFTER_CUT_OUTS);
    // A mirror's picture gives no matte light, which must then come from the lightmap.
    if (own.mirror && (notes.lightmap || mesh.material.metallic > 0.9)) made.push((mesh.material.reflectionTexture = createMirror(mesh, own.mirror, babylon)));
    else mesh.material.reflectionTexture = probe ?? null;
    if (notes.lightmap && !own.glass) made.push(addLightmap(mesh.material, notes.lightmap, babylon));
  }
  for (const lamp of shadows ? [...lamps, ...(sky.sun ? [sky.sun] : [])] : []) {
    if (lamp !== sky.sun) reachTheLevel(lamp, babylon);
    made.push(castShadows(lamp, casters, babylon));
  }
  const dispose = () => {
    meshes.forEach((mesh, number) => mesh.isAnInstance || (mesh.material = originals[number]));
    for (const part of [sky, ...probes, ...made]) part.dispose();
  };
  await scene.whenReadyAsync();
  return { sky, probes, dispose };
}

/**
 * Has a camera show its scene with Blender's view transform.
 * @param {import("@babylonjs/core").Camera} camera
 * @param {typeof import("@babylonjs/core")} [babylon]
 * @returns {import("@babylonjs/core").ImageProcessingPostProcess}
 */
export function loadLook(camera, babylon = globalThis.BABYLON) {
  const scene = camera.getScene(), { TEXTURETYPE_HALF_FLOAT: type } = babylon.Constants;
  const look = new babylon.ImageProcessingPostProcess("Look", 1, camera, undefined, undefined, false, type);
  look.samples = 4;
  // The table undoes the standard curve, at a quarter of the exposure.
  Object.assign(scene.imageProcessingConfiguration, {
    exposure: LEVEL.exposure / (LEVEL.look ? 4 : 1),
    toneMappingEnabled: Boolean(LEVEL.look),
    toneMappingType: babylon.ImageProcessingConfiguration.TONEMAPPING_STANDARD,
    colorGradingEnabled: Boolean(LEVEL.look),
    colorGradingTexture: LEVEL.look && plainTexture(LEVEL.look, scene, babylon, false),
    colorGradingWithGreenDepth: false,
  });
  return look;
}

function plainTexture(url, scene, babylon, useSRGBBuffer) {
  const options = { noMipmap: true, invertY: false, samplingMode: 2, useSRGBBuffer };
  return Object.assign(new babylon.Texture(url, scene, options), { wrapU: 0, wrapV: 0, anisotropicFilteringLevel: 1 });
}

/** The glTF loader's instances share a material, and so a place in the lightmap. */
function withOwnMaterial(mesh) {
  if (!mesh.isAnInstance || !notesOfMesh(mesh).lightmap) return mesh;
  const { name, parent, position, rotationQuaternion, scaling, metadata } = mesh;
  const own = mesh.sourceMesh.clone(name, parent, true);
  for (const child of mesh.getChildren()) child.parent = own;
  mesh.dispose();
  return Object.assign(own, { position, rotationQuaternion, scaling, metadata });
}

async function loadProbe(probe, scene, babylon) {
  const texture = await loadMap(probe, scene, babylon);
  // Babylon.js cannot project onto a turned box.
  if (probe.projection && Math.max(...probe.axes[0].map(Math.abs)) > 0.9999) {
    const width = (i) => probe.axes.reduce((sum, axis, own) => sum + Math.abs(axis[i]) * probe.projection[own], 0.02);
    texture.boundingBoxPosition = new babylon.Vector3(...probe.position);
    texture.boundingBoxSize = new babylon.Vector3(width(0), width(1), width(2));
  }
  return texture;
}

function probeAt(mesh) {
  mesh.computeWorldMatrix(true);
  const { x, y, z } = mesh.getBoundingInfo().boundingBox.centerWorld;
  return LEVEL.probes.findIndex(({ position: [px, py, pz], axes, size }) =>
    axes.every(([a, b, c], i) => Math.abs((x - px) * a + (y - py) * b + (z - pz) * c) <= size[i] / 2 + 0.25));
}

function reachTheLevel(lamp, babylon) {
  const centre = new babylon.Vector3(...LEVEL.bounds.centre), { radius } = LEVEL.bounds;
  const pose = lamp.parent.computeWorldMatrix(true);
  if (lamp instanceof babylon.DirectionalLight) {
    lamp.position = babylon.Vector3.TransformCoordinates(centre, pose.clone().invert());
    Object.assign(lamp, { shadowFrustumSize: 2 * radius, shadowMinZ: -8 * radius, shadowMaxZ: 8 * radius });
  } else {
    const far = radius + centre.subtract(pose.getTranslation()).length();
    Object.assign(lamp, { shadowMinZ: far / 500, shadowMaxZ: far });
  }
}

/** Puts code into a stage of a material's shader. `hooks` are more methods of a material plugin. */
function addCode(material, name, babylon, stage, code, hooks = {}) {
  class Plugin extends babylon.MaterialPluginBase {}
  const getCustomCode = (wanted) => (wanted === stage ? code : null);
  Object.assign(Plugin.prototype, hooks, { getClassName: () => name, getCustomCode });
  new Plugin(material, name, 500, { [name.toUpperCase()]: true }, true, true).doNotSerialize = true;
}

// The lightmap takes the place of the sky's light. Where it is the darker it dims reflections.
// Where it is the brighter a lamp is missing from those, and a rough surface gets its sheen.
const BAKED_LIGHT = /* glsl */ `
#if defined(LIGHTMAP) && defined(REFLECTION)
finalRadianceScaled *= min(getLuminance(lightmapColor.rgb / 64.0) / max(getLuminance(reflectionOut.environmentIrradiance / 64.0), 1e-8), 1.0);
finalRadianceScaled += max(lightmapColor.rgb - reflectionOut.environmentIrradiance, 0.0) * colorSpecularEnvironmentReflectance * 0.7 * smoothstep(0.1, 0.5, roughness);
finalIrradiance = lightmapColor.rgb * surfaceAlbedo.rgb * (1.0 - baseSpecularEnvironmentReflectance);
lightmapColor.rgb = vec3(0.0);
#endif`;

// What is nearer to a surface than to the probe is blurred less (Lagarde and de Rousiers 2014).
const NEARNESS = /* glsl */ `
float nearness = 1.0;
#ifdef USE_LOCAL_REFLECTIONMAP_CUBIC
vec3 met = parallaxCorrectNormal(vPositionW, reflect(-viewDirectionW, normalW), vReflectionSize, vReflectionPosition);
nearness = clamp(distance(met + vReflectionPosition, vPositionW) / length(met), 0.1, 1.0);
#endif`;

function addLightmap(material, [uOffset, vOffset, uScale, vScale], babylon) {
  const texture = plainTexture(LEVEL.lightmap.url, material.getScene(), babylon, true);
  const place = { coordinatesIndex: 1, uOffset, vOffset, uScale, vScale };
  material.lightmapTexture = Object.assign(texture, place, { level: LEVEL.lightmap.scale });
  const code = { CUSTOM_FRAGMENT_BEFORE_LIGHTS: NEARNESS, CUSTOM_FRAGMENT_BEFORE_FINALCOLORCOMPOSITION: BAKED_LIGHT };
  code["!(=\\s*reflectionBlock\\([^;]*?alphaG)"] = "$1 * nearness";
  addCode(material, "BakedLight", babylon, "fragment", code);
  return texture;
}

// A ball bends light once more as it leaves, and so shows all that lies round it, upside down.
const THROUGH_A_BALL = { "!(refract\\(-viewDirectionW,\\s*normalW,\\s*ior\\));": "reflect(viewDirectionW, $1);" };

/** Returns a copy that shares the picture which any glass looks through. */
function copyOf(material) {
  const { subSurface = {} } = material, { refractionTexture } = subSurface;
  subSurface.refractionTexture = null;
  const copy = material.clone(material.name);
  for (const own of [subSurface, copy.subSurface ?? {}]) own.refractionTexture = refractionTexture;
  return copy;
}

function createMirror(mesh, { point, normal }, babylon) {
  const { Vector3, Constants } = babylon, scene = mesh.getScene(), pose = mesh.computeWorldMatrix(true);
  const facing = Vector3.TransformNormal(new Vector3(...normal), pose.clone().invert().transpose());
  const place = Vector3.TransformCoordinates(new Vector3(...point), pose);
  const mirror = new babylon.MirrorTexture("Mirror", 1024, scene, false, Constants.TEXTURETYPE_HALF_FLOAT);
  mirror.mirrorPlane = babylon.Plane.FromPositionAndNormal(place, facing.normalize().negate());
  mirror.renderListPredicate = (other) => other !== mesh && other.name !== "Outline" && notesOf(other.material)?.glass?.is_ball !== false;
  return mirror;
}

/** Returns copies that are shifted in eight directions, and that the mesh is then drawn over. */
function createOutline(mesh, { color, width }, babylon) {
  return Array.from({ length: 8 }, (_, number) => {
    const material = new babylon.PBRMaterial("Outline", mesh.getScene()), angle = (number * Math.PI) / 4;
    Object.assign(material, { unlit: true, backFaceCulling: false, disableDepthWrite: true }, AFTER_CUT_OUTS);
    material.albedoColor = new babylon.Color3(...color);
    const code = { CUSTOM_VERTEX_MAIN_END: "gl_Position.xy += shift * gl_Position.w;" };
    addCode(material, "Shifted", babylon, "vertex", code, {
      getUniforms: () => ({ ubo: [{ name: "shift", size: 2, type: "vec2" }], vertex: "uniform vec2 shift;" }),
      bindForSubMesh(uniforms, _scene, engine) {
        const { clientWidth, clientHeight } = engine.getRenderingCanvas();
        const [x, y] = [Math.cos(angle) / clientWidth, Math.sin(angle) / clientHeight];
        uniforms.updateFloat2("shift", 2 * width * x, 2 * width * y);
      },
    });
    const copy = (mesh.sourceMesh ?? mesh).clone("Outline", mesh, true);
    const place = { position: babylon.Vector3.Zero(), rotationQuaternion: babylon.Quaternion.Identity(), scaling: babylon.Vector3.One() };
    return Object.assign(copy, place, { material, metadata: null, isPickable: false });
  });
}
