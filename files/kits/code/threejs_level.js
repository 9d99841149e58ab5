// A level for three.js, from Cubemap Studio.
import * as THREE from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { LUTImageLoader } from "three/addons/loaders/LUTImageLoader.js";
import { Reflector } from "three/addons/objects/Reflector.js";
import { EffectComposer } from "three/addons/postprocessing/EffectComposer.js";
import { LUTPass } from "three/addons/postprocessing/LUTPass.js";
import { OutputPass } from "three/addons/postprocessing/OutputPass.js";
import { RenderPass } from "three/addons/postprocessing/RenderPass.js";
import { coverWithShadows, loadMap, loadSky, switchShadowsOn } from "./sky.js";

const LEVEL = {};
// Each takes a texture unit, of which WebGL promises 16.
const MOST_SHADOWS = 5;
// Whether a mirror is drawing its picture, which has no outlines.
let isInMirror = false;

const notesOf = (owner) => owner?.userData.cubemap_studio;
const vector = (numbers) => new THREE.Vector3(...numbers);

/**
 * Loads the level's own meshes, lamps and camera. Add its `scene` to yours.
 * @param {(event: ProgressEvent) => void} [onProgress]
 * @returns {Promise<import("three/addons/loaders/GLTFLoader.js").GLTF>}
 */
export const loadModel = (onProgress) => new GLTFLoader().loadAsync(LEVEL.model, onProgress);

/**
 * Gives a scene the sky, and its meshes their lightmap, probes, mirrors and outlines.
 * Call it once the meshes are in the scene. Each of your own takes the probe that holds its middle.
 * @param {THREE.Scene} scene
 * @param {{shadows?: boolean}} [options] With false, no shadow flag is set.
 * @returns {Promise<{sky: object, probes: THREE.Texture[], dispose: () => void}>}
 */
export async function loadLevel(scene, { shadows = true } = {}) {
  const bounds = LEVEL.bounds && new THREE.Sphere(vector(LEVEL.bounds.centre), LEVEL.bounds.radius);
  const meshes = [], lamps = [], made = [];
  scene.updateMatrixWorld();
  scene.traverse((object) => {
    if (object.isMesh) meshes.push([object, object.material]);
    if (object.isLight && notesOf(object)?.shadow) lamps.push(object);
  });
  if (shadows && lamps.length) switchShadowsOn(scene);
  const [sky, lightmap, ...probes] = await Promise.all([
    loadSky(scene, { shadows, bounds }),
    LEVEL.lightmap && new THREE.TextureLoader().loadAsync(LEVEL.lightmap.url),
    ...LEVEL.probes.map(loadMap),
  ]);
  for (const [mesh, original] of meshes) {
    const notes = notesOf(mesh) ?? notesOf(mesh.parent) ?? {}, own = notesOf(original.userData && original);
    const probe = own?.probe ?? notes.probe ?? probeAt(mesh);
    const mirror = own?.mirror && createMirror(mesh, own.mirror);
    const dressed = (material) => dress(material, probe, probes[probe], notes, lightmap, mirror, made);
    mesh.material = Array.isArray(original) ? original.map(dressed) : dressed(original);
    if (shadows && (notes.shadow === false || own?.shadow === false)) mesh.castShadow = false;
    const extra = [...(notes.outline ? createOutline(mesh, notes.outline) : []), ...(mirror ? [mirror] : [])];
    for (const child of extra) mesh.add(child);
    made.push(...extra, ...extra.map((child) => child.material));
  }
  for (const lamp of shadows ? lamps.slice(0, MOST_SHADOWS) : []) castShadows(lamp, bounds);
  const dispose = () => {
    for (const [mesh, original] of meshes) mesh.material = original;
    for (const part of made) part.removeFromParent?.();
    for (const part of [sky, lightmap, ...probes, ...made]) part?.dispose?.();
  };
  return { sky, probes, dispose };
}

/**
 * Returns what draws the scene with Blender's view transform. Call its `render` and `setSize`.
 * @param {THREE.WebGLRenderer} renderer
 * @param {THREE.Scene} scene
 * @param {THREE.Camera} camera
 * @returns {Promise<EffectComposer>}
 */
export async function loadLook(renderer, scene, camera) {
  const table = LEVEL.look && (await new LUTImageLoader().loadAsync(LEVEL.look));
  renderer.toneMapping = table ? THREE.ReinhardToneMapping : THREE.LinearToneMapping;
  renderer.toneMappingExposure = LEVEL.exposure;
  const { x, y } = renderer.getSize(new THREE.Vector2());
  const target = new THREE.WebGLRenderTarget(x, y, { type: THREE.HalfFloatType, samples: 4 });
  const composer = new EffectComposer(renderer, target);
  composer.addPass(new RenderPass(scene, camera));
  composer.addPass(new OutputPass());
  if (table) composer.addPass(new LUTPass({ lut: table.texture3D }));
  return composer;
}

/** Returns the matrix that takes a probe's box of these sides to the cube from -1 to 1. */
function intoBox({ axes, position }, sides, margin) {
  const halves = axes.map((axis, i) => vector(axis).multiplyScalar(sides[i] / 2 + margin));
  return new THREE.Matrix4().makeBasis(...halves).setPosition(...position).invert();
}

function probeAt(mesh) {
  const middle = new THREE.Box3().setFromObject(mesh).getCenter(new THREE.Vector3());
  return LEVEL.probes.findIndex((probe) => {
    const own = middle.clone().applyMatrix4(intoBox(probe, probe.size, 0.25));
    return Math.max(...own.toArray().map(Math.abs)) <= 1;
  });
}

// What is nearer to a surface than to the probe is blurred less (Lagarde and de Rousiers 2014).
const PROJECTION = /* glsl */ `
uniform mat4 intoBox;
uniform vec3 probePosition;
vec4 projected(vec3 way, float roughness) {
  vec3 point = cameraPosition + (vec4(-vViewPosition, 0.0) * viewMatrix).xyz;
  vec3 start = clamp((intoBox * vec4(point, 1.0)).xyz, -1.0, 1.0), own = mat3(intoBox) * way;
  vec3 exits = (1.0 - sign(own) * start) / max(abs(own), 1e-6);
  float reach = min(exits.x, min(exits.y, exits.z));
  vec3 met = point + way * reach - probePosition;
  return vec4(met, roughness * sqrt(clamp(reach / length(met), 0.1, 1.0)));
}
${THREE.ShaderChunk.envmap_physical_pars_fragment.replace(/vec4 envMapColor.*reflectVec.*/, (lookup) =>
  `vec4 met = projected(reflectVec, roughness); ${lookup.replace("reflectVec", "met.xyz").replace(/\broughness\b/, "met.w")}`)}`;

// The lightmap takes the place of the sky's light. Where it is the darker it dims reflections.
// Where it is the brighter a lamp is missing from those, and a rough surface gets its sheen.
const BAKED_LIGHT = /* glsl */ `
#include <lights_fragment_maps>
radiance *= min(luminance(lightMapIrradiance) / max(luminance(iblIrradiance), 1e-6), 1.0);
radiance += max(lightMapIrradiance - iblIrradiance, 0.0) / PI * 0.7 * smoothstep(0.1, 0.5, material.roughness);
irradiance -= lightMapIrradiance;
iblIrradiance = lightMapIrradiance;`;

// The bias would sink a face that is lit from behind into its own shadow.
const BIAS_TO_LAMPS = THREE.ShaderChunk.shadowmap_vertex.replace(/shadowWorldNormal \* (\w+Light)Shadows/g, (step, kind) => {
  const way = kind === "directionalLight" ? "direction" : "position - mvPosition.xyz";
  return `sign(dot(transformedNormal, ${kind}s[ i ].${way})) * ${step}`;
});

// A ball bends light once more as it leaves, and so shows all that lies round it, upside down.
const THROUGH_A_BALL = /* glsl */ `
vec4 throughBall(vec3 n, vec3 v, float roughness, float ior) {
  vec3 way = mat3(viewMatrix) * reflect(v, refract(-v, n, 1.0 / ior));
  return vec4(getIBLRadiance(way, way, roughness), 1.0);
}
${THREE.ShaderChunk.transmission_pars_fragment.replaceAll("getTransmissionSample( refractionCoords", "throughBall( n, v")}`;

function dress(original, number, envMap, { lightmap: rectangle, shadow }, lightmap, mirror, made) {
  const isBall = notesOf(original)?.glass?.is_ball, isOurs = shadow !== undefined;
  if (!original.isMeshStandardMaterial || !(envMap || isOurs)) return original;
  const material = original.clone(), probe = LEVEL.probes[number];
  if (material.map) material.map.anisotropy = 8;
  made.push(material);
  if (envMap) material.envMap = envMap;
  if (rectangle) {
    const settings = { channel: 1, flipY: false, colorSpace: THREE.SRGBColorSpace };
    const unfiltered = { generateMipmaps: false, minFilter: THREE.LinearFilter };
    made.push((material.lightMap = Object.assign(lightmap.clone(), settings, unfiltered)));
    material.lightMap.offset.fromArray(rectangle);
    material.lightMap.repeat.fromArray(rectangle, 2);
    material.lightMapIntensity = Math.PI * LEVEL.lightmap.scale;
  }
  material.customProgramCacheKey = () => `level ${!probe?.projection} ${!rectangle} ${!isBall} ${!mirror}`;
  material.onBeforeCompile = (shader) => {
    const swap = (chunk, code) => {
      for (const stage of ["vertexShader", "fragmentShader"]) shader[stage] = shader[stage].replace(`#include <${chunk}>`, code);
    };
    swap("shadowmap_pars_vertex", "#include <lights_pars_begin>\n$&");
    swap("shadowmap_vertex", BIAS_TO_LAMPS);
    if (isBall) swap("transmission_pars_fragment", THROUGH_A_BALL);
    if (mirror) {
      Object.assign(shader.uniforms, mirror.material.uniforms);
      swap("common", "$&\nuniform sampler2D tDiffuse;\nuniform mat4 fromView;");
      swap("lights_fragment_end", "radiance = textureProj(tDiffuse, fromView * vec4(-vViewPosition, 1.0)).rgb;\n$&");
    }
    if (rectangle) swap("lights_fragment_maps", BAKED_LIGHT);
    // At an edge, multisampling would look the lightmap up outside the triangle.
    for (const chunk of ["uv_pars_vertex", "uv_pars_fragment"]) {
      swap(chunk, THREE.ShaderChunk[chunk].replace("varying vec2 vLightMapUv", "centroid $&"));
    }
    if (!probe?.projection) return;
    swap("envmap_physical_pars_fragment", PROJECTION);
    shader.uniforms.intoBox = { value: intoBox(probe, probe.projection, 0.01) };
    shader.uniforms.probePosition = { value: vector(probe.position) };
  };
  return material;
}

function castShadows(lamp, bounds) {
  const eye = lamp.getWorldPosition(new THREE.Vector3());
  lamp.castShadow = true;
  if (lamp.isDirectionalLight) {
    const target = lamp.target.getWorldPosition(new THREE.Vector3());
    const view = new THREE.Matrix4().lookAt(eye, target, lamp.up).setPosition(eye).invert();
    coverWithShadows(lamp, bounds.clone().applyMatrix4(view));
    return;
  }
  const far = bounds.radius + bounds.center.distanceTo(eye);
  Object.assign(lamp.shadow.camera, { near: far / 500, far });
  lamp.shadow.mapSize.set(1024, 1024);
  lamp.shadow.normalBias = Math.min(far, 2 * bounds.radius) / 400;
}

/** Returns a Reflector that is not drawn itself. The mesh's own material shows its picture. */
function createMirror(mesh, { point, normal }) {
  const mirror = new Reflector(undefined, { textureWidth: 1024, textureHeight: 1024 });
  mirror.position.set(...point);
  mirror.quaternion.setFromUnitVectors(vector([0, 0, 1]), vector(normal));
  mirror.material.visible = false;
  const { uniforms } = mirror.material, { value: fromView } = (uniforms.fromView = { value: new THREE.Matrix4() });
  mesh.onBeforeRender = (renderer, scene, camera) => {
    if (isInMirror || !mirror.parent) return;
    const isBehind = mirror.worldToLocal(camera.getWorldPosition(vector([]))).z < 0;
    if (isBehind) mirror.rotateY(Math.PI).updateMatrixWorld();
    [isInMirror, mesh.material.visible] = [true, false];
    mirror.onBeforeRender(renderer, scene, camera);
    [isInMirror, mesh.material.visible] = [false, true];
    fromView.copy(mirror.matrixWorld).invert().premultiply(uniforms.textureMatrix.value).multiply(camera.matrixWorld);
  };
  return mirror;
}

/** Returns copies that are shifted in eight directions, and that the mesh is then drawn over. */
function createOutline(mesh, { color, width }) {
  mesh.renderOrder = 2;
  return Array.from({ length: 8 }, (_, number) => {
    const shift = { value: new THREE.Vector2() }, angle = (number * Math.PI) / 4;
    const copy = mesh.clone(false);
    copy.material = new THREE.MeshBasicMaterial({ side: THREE.DoubleSide, depthWrite: false });
    copy.material.color.setRGB(...color);
    copy.material.onBeforeCompile = (shader) => {
      shader.uniforms.shift = shift;
      shader.vertexShader = `uniform vec2 shift;\n${shader.vertexShader}`.replace(
        "#include <fog_vertex>", "gl_Position.xy += shift * gl_Position.w;");
    };
    copy.onBeforeRender = (renderer) => {
      copy.material.colorWrite = !isInMirror;
      const { x, y } = renderer.getSize(shift.value);
      shift.value.set(Math.cos(angle) / x, Math.sin(angle) / y).multiplyScalar(2 * width);
    };
    new THREE.Matrix4().decompose(copy.position, copy.quaternion, copy.scale);
    const { morphTargetInfluences } = mesh;
    return Object.assign(copy, { name: "Outline", castShadow: false, renderOrder: 1, morphTargetInfluences });
  });
}
