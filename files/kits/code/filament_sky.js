// A sky for Filament, from Cubemap Studio.
const SKY = {};
const LOADED = Symbol.for("cubemap-studio.sky");
// With a camera's default exposure, this gives the files' own values.
const LUX = 38400;

const bytesOf = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

/**
 * Gives a scene the sky, its light and its sun, in place of any that was loaded before.
 * @returns {Promise<{skybox: object, light: object, sun?: object, dispose: () => void}>}
 */
export async function loadSky(engine, scene) {
  const [sky, specular] = await Promise.all([SKY.maps[0].urls[0], SKY.specular].map(bytesOf));
  scene[LOADED]?.dispose();
  const skybox = engine.createSkyFromKtx1(sky), light = engine.createIblFromKtx1(specular);
  light.setIntensity(LUX);
  scene.setIndirectLight(light);
  scene.setSkybox(skybox);
  const sun = SKY.sun ? globalThis.Filament.EntityManager.get().create() : undefined;
  if (sun) {
    globalThis.Filament.LightManager.Builder(globalThis.Filament.LightManager$Type.DIRECTIONAL)
      .direction(SKY.sun.direction.map((part) => -part))
      .color(SKY.sun.color)
      .intensity(SKY.sun.strength * LUX)
      .castShadows(true)
      .build(engine, sun);
    scene.addEntity(sun);
  }
  const dispose = () => {
    if (scene[LOADED]?.skybox !== skybox) return;
    scene[LOADED] = undefined;
    scene.setSkybox(null);
    scene.setIndirectLight(null);
    engine.destroySkybox(skybox);
    engine.destroyIndirectLight(light);
    if (sun) scene.remove(sun);
  };
  return (scene[LOADED] = { skybox, light, sun, dispose });
}
