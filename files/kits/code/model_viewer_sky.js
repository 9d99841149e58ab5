// A sky for model-viewer, from Cubemap Studio.
const SKY = {};

/**
 * Gives a <model-viewer> element the sky and its light.
 * @param {HTMLElement} viewer
 * @returns {{dispose: () => void}}
 */
export function loadSky(viewer) {
  viewer.skyboxImage = SKY.maps[0].urls[0];
  viewer.environmentImage = SKY.maps.at(-1).urls[0];
  // This moves its far plane out to the dome, which a model that is already there would not.
  const widen = () => viewer.requestUpdate("maxCameraOrbit");
  viewer.skyboxHeight = `${SKY.ground?.height ?? 0}m`;
  if (SKY.ground) {
    viewer.shadowIntensity = 1;
    viewer.addEventListener("environment-change", widen);
  }
  const dispose = () => {
    viewer.skyboxImage = viewer.environmentImage = null;
    viewer.removeEventListener("environment-change", widen);
  };
  return { dispose };
}
