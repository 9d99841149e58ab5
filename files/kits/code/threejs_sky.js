// A sky for three.js, from Cubemap Studio. three.js filters the lighting from it by itself.
import * as THREE from "three";
import { HDRCubeTextureLoader } from "three/addons/loaders/HDRCubeTextureLoader.js";
import { HDRLoader } from "three/addons/loaders/HDRLoader.js";
import { UltraHDRLoader } from "three/addons/loaders/UltraHDRLoader.js";
import { GroundedSkybox } from "three/addons/objects/GroundedSkybox.js";

const SKY = {};
const LOADED = Symbol.for("cubemap-studio.sky");

/**
 * Loads six faces, or one panorama.
 * @param {{format: string, urls: string[]}} map
 * @returns {Promise<THREE.Texture>}
 */
export async function loadMap({ format, urls }) {
  if (urls.length === 6) {
    return new (format === "hdr" ? HDRCubeTextureLoader : THREE.CubeTextureLoader)().loadAsync(urls);
  }
  const Loader = { hdr: HDRLoader, ultrahdr: UltraHDRLoader }[format];
  const texture = await new (Loader ?? THREE.TextureLoader)().loadAsync(urls[0]);
  if (!Loader) texture.colorSpace = THREE.SRGBColorSpace;
  return Object.assign(texture, { mapping: THREE.EquirectangularReflectionMapping });
}

/**
 * Gives a scene the sky, its light and its sun, in place of any that was loaded before.
 * Call it once your meshes are in the scene, for their shadows.
 * @param {THREE.Scene} scene
 * @param {object} [options]
 * @param {boolean} [options.shadows] With false, no shadow flag of your meshes or renderer is set.
 * @param {THREE.Sphere} [options.bounds] Where the sun's shadows fall. By default, everywhere.
 * @returns {Promise<{background: THREE.Texture, environment: THREE.Texture,
 *   sun?: THREE.DirectionalLight, dispose: () => void}>}
 */
export async function loadSky(scene, { shadows = true, bounds } = {}) {
  const [background, environment = background] = await Promise.all(SKY.maps.map(loadMap));
  scene[LOADED]?.dispose();
  const sun = SKY.sun ? createSun(bounds ?? boundsOf(scene)) : undefined;
  if (sun && shadows) switchShadowsOn(scene);
  const added = [...(sun ? [sun, sun.target] : []), ...(SKY.ground ? createGround(background) : [])];
  for (const object of added) scene.add(object);
  Object.assign(scene, { background, environment });
  const dispose = () => {
    if (scene.background === background) scene.background = null;
    if (scene.environment === environment) scene.environment = null;
    for (const object of added) scene.remove(object);
    const parts = added.flatMap((object) => [object.shadow, object.geometry, object.material]);
    for (const part of [background, environment, ...parts]) part?.dispose();
  };
  return (scene[LOADED] = { background, environment, sun, dispose });
}

/** Has all meshes cast and take shadows, and the next renderer of the scene draw those. */
export function switchShadowsOn(scene) {
  scene.traverse((object) => {
    if (object.isMesh) object.castShadow = object.receiveShadow = true;
  });
  const before = scene.onBeforeRender;
  scene.onBeforeRender = (renderer, ...rest) => {
    renderer.shadowMap.enabled = true;
    scene.onBeforeRender = before;
    scene.onBeforeRender(renderer, ...rest);
  };
}

/** Has a directional light's shadows cover a sphere, as the light sees it. */
export function coverWithShadows(light, { center: { x, y, z }, radius }) {
  const box = { left: x - radius, right: x + radius, bottom: y - radius, top: y + radius };
  Object.assign(light.shadow.camera, box, { near: -z - 4 * radius, far: -z + 36 * radius });
  light.shadow.mapSize.set(4096, 4096);
  light.shadow.normalBias = radius / 768;
}

function boundsOf(scene) {
  const bounds = new THREE.Box3().setFromObject(scene).getBoundingSphere(new THREE.Sphere());
  return bounds.radius > 0 ? bounds : bounds.set(new THREE.Vector3(), 20);
}

function createSun({ center, radius }) {
  const sun = new THREE.DirectionalLight(new THREE.Color(...SKY.sun.color), SKY.sun.strength);
  sun.target.position.copy(center);
  sun.position.set(...SKY.sun.direction).multiplyScalar(radius).add(center);
  coverWithShadows(sun, { center: { x: 0, y: 0, z: -radius }, radius });
  return Object.assign(sun, { name: "Sun", castShadow: true });
}

function createGround(background) {
  const { height, radius, sunShare } = SKY.ground;
  const dome = new GroundedSkybox(background, height, radius);
  dome.position.y = height - 0.002;
  const disc = new THREE.CircleGeometry(radius).rotateX(-Math.PI / 2);
  const floor = new THREE.Mesh(disc, new THREE.ShadowMaterial({ opacity: sunShare }));
  floor.receiveShadow = true;
  return SKY.sun ? [dome, floor] : [dome];
}
