// A sky for PlayCanvas, from Cubemap Studio. PlayCanvas filters the lighting from it by itself.
import { Asset, Color, Entity, EnvLighting, Vec3 } from "playcanvas";

const SKY = {};
const LOADED = Symbol.for("cubemap-studio.sky");

/**
 * Gives an app's scene the sky, its light and its sun, in place of any that was loaded before.
 * @param {import("playcanvas").AppBase} app
 * @returns {Promise<{sun?: Entity, dispose: () => void}>}
 */
export async function loadSky(app) {
  const assets = await Promise.all(SKY.maps.map(({ urls: [url] }) => loadAsset(app, url)));
  app[LOADED]?.dispose();
  const source = EnvLighting.generateLightingSource(assets.at(-1).resource);
  const envAtlas = (app.scene.envAtlas = EnvLighting.generateAtlas(source));
  source.destroy();
  app.scene.skybox = assets[0].resource;
  const sun = SKY.sun ? createSun() : undefined;
  if (sun) app.root.addChild(sun);
  if (SKY.ground) {
    const { height, radius } = SKY.ground;
    app.scene.sky.type = "dome";
    app.scene.sky.node.setLocalScale(2 * radius, 2 * radius, 2 * radius);
    app.scene.sky.center = new Vec3(0, height / (2 * radius), 0);
  }
  const dispose = () => {
    if (app.scene.envAtlas === envAtlas) app.scene.envAtlas = app.scene.skybox = null;
    if (SKY.ground) app.scene.sky.type = "infinite";
    for (const part of [sun, envAtlas]) part?.destroy();
    for (const asset of assets) asset.unload();
  };
  return (app[LOADED] = { sun, dispose });
}

function loadAsset(app, url) {
  const asset = new Asset("sky", "texture", { url });
  return new Promise((resolve, reject) => {
    asset.once("load", resolve);
    asset.once("error", reject);
    app.assets.add(asset);
    app.assets.load(asset);
  });
}

function createSun() {
  // Its colours are gamma-encoded, and so is an intensity below 1.
  const encoded = (value) => value ** (1 / 2.2), strength = SKY.sun.strength / Math.PI;
  const sun = new Entity("Sun");
  sun.addComponent("light", {
    type: "directional",
    color: new Color(...SKY.sun.color.map(encoded)),
    intensity: Math.max(strength, encoded(strength)),
    castShadows: true,
    shadowResolution: 4096,
    shadowDistance: 60,
    shadowBias: 0.2,
    normalOffsetBias: 0.05,
  });
  sun.setRotation(sun.getRotation().clone().setFromDirections(Vec3.UP, new Vec3(...SKY.sun.direction)));
  return sun;
}
