// A sky for Babylon.js' default, left-handed scene, from Cubemap Studio.
const SKY = {};
const LOADED = Symbol.for("cubemap-studio.sky");

/**
 * Loads a .env file.
 * @returns {Promise<import("@babylonjs/core").CubeTexture>}
 */
export function loadMap({ urls: [url] }, scene, babylon) {
  return new Promise((resolve, reject) => {
    const onError = () => reject(new Error(`Cannot load ${url}`));
    const options = { prefiltered: true, forcedExtension: ".env", createPolynomials: true, onError };
    const texture = new babylon.CubeTexture(url, scene, { ...options, onLoad: () => resolve(texture) });
  });
}

/**
 * Gives a scene the sky, its light and its sun, in place of any that was loaded before.
 * Call it once your meshes are in the scene, for their shadows.
 * @param {import("@babylonjs/core").Scene} scene
 * @param {typeof import("@babylonjs/core")} [babylon] With ES modules, pass the module.
 * @param {object} [options]
 * @param {boolean} [options.shadows] With false, no mesh is given shadows.
 * @param {{centre: number[], radius: number}} [options.bounds] Where the sun's shadows fall.
 * @returns {Promise<{environment: object, skybox: object, sun?: object, dispose: () => void}>}
 */
export async function loadSky(scene, babylon = globalThis.BABYLON, { shadows = true, bounds } = {}) {
  const maps = await Promise.all(SKY.maps.map((map) => loadMap(map, scene, babylon)));
  const [background, environment = background] = maps;
  scene[LOADED]?.dispose();
  scene.environmentTexture = environment;
  const sun = SKY.sun ? createSun(scene, babylon, bounds) : undefined;
  if (sun && shadows) castShadows(sun, scene.meshes, babylon);
  const { min, max } = scene.getWorldExtends();
  const width = Math.max(1000, scene.meshes.length && 8 * (min.length() + max.length()));
  const skybox = SKY.ground
    ? createGround(scene, babylon, background)
    : scene.createDefaultSkybox(background, true, width, 0, false);
  skybox.increaseVertices(7); // Some drivers smear a triangle that reaches far behind the camera.
  const dispose = () => {
    if (scene.environmentTexture === environment) scene.environmentTexture = null;
    skybox.dispose(false, true);
    for (const part of [sun, ...maps]) part?.dispose();
  };
  await scene.whenReadyAsync();
  return (scene[LOADED] = { environment, skybox, sun, dispose });
}

/** Has a light cast the shadows of these meshes, and returns its generator. */
export function castShadows(light, meshes, babylon) {
  // The bias would lift a face that is lit from behind, and bury it in its own shadow.
  const chunks = babylon.ShaderStore.IncludesShadersStore, name = "shadowMapVertexNormalBias";
  chunks[name] = chunks[name].replace("*sinNLSM;", "*sinNLSM*sign(ndlSM);");
  const isSun = light instanceof babylon.DirectionalLight;
  const generator = new babylon.ShadowGenerator(isSun ? 4096 : 1024, light);
  const bias = light.autoCalcShadowZBounds || light.needCube() ? 1e-3 : 1e-4;
  Object.assign(generator, { usePercentageCloserFiltering: true, transparencyShadow: true, bias });
  generator.normalBias = light.shadowFrustumSize / 1024 || 0.02;
  for (const mesh of meshes) {
    generator.addShadowCaster(mesh, false);
    (mesh.sourceMesh ?? mesh).receiveShadows = true;
  }
  return generator;
}

function createSun(scene, babylon, bounds) {
  const sun = new babylon.DirectionalLight("Sun", new babylon.Vector3(...SKY.sun.direction).negate(), scene);
  sun.diffuse = sun.specular = new babylon.Color3(...SKY.sun.color);
  sun.intensity = SKY.sun.strength;
  const reach = Math.max(SKY.ground?.radius ?? 0, 8 * (bounds?.radius ?? 0));
  if (reach) Object.assign(sun, { shadowMinZ: -reach, shadowMaxZ: reach });
  else sun.autoCalcShadowZBounds = true;
  if (bounds) {
    sun.position = new babylon.Vector3(...bounds.centre);
    sun.shadowFrustumSize = 2 * bounds.radius;
  }
  return sun;
}

function createGround(scene, babylon, background) {
  const { height, radius, sunShare } = SKY.ground;
  const box = babylon.MeshBuilder.CreateBox("hdrSkyBox", { size: 2 * radius, sideOrientation: 1 }, scene);
  box.position.y = radius - 0.002;
  box.receiveShadows = true;
  box.material = Object.assign(new babylon.BackgroundMaterial("Ground", scene), {
    reflectionTexture: background.clone(),
    reflectionBlur: 1e-4, // With none it would take the rough levels for mipmaps.
    enableGroundProjection: true,
    projectedGroundHeight: height,
    projectedGroundRadius: radius,
    shadowLevel: 1 - sunShare,
  });
  box.material.reflectionTexture.coordinatesMode = babylon.Texture.SKYBOX_MODE;
  return box;
}
