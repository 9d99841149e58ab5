// Blocks of data shared with Python, which derives its numpy types from this file.

struct ViewRecord {
  mat4 world_to_view;
  mat4 world_to_clip;
  // Takes (x, y, 1, 0) in clip space to a world direction, so it holds no translation.
  // An orthographic view borrows a perspective here, or its sky would be one colour.
  mat4 clip_to_sky;
  // The eye's position with w = 1, or in an orthographic view the direction to it with w = 0.
  vec4 eye;
  // Width and height in pixels, and their reciprocals.
  vec4 size;
  // x + y * depth is a pixel's width in the world. z and w: see state/view.glsl.
  vec4 pixel;
  // xy: the farthest sway. z: the time, as an angle. w: the number of the sample.
  vec4 wind;
  // To the clip space of the whole picture, of which this view may be a tile.
  mat4 world_to_window;
};

struct SkyRecord {
  mat4 world_to_cube;
  mat4 rec709_to_working;
  // x: strength. y: the value shown as white, or 0 for no tone mapping. z: blur. w: 1 if shown.
  vec4 light;
  // x: the border's share of a layer's width. y: 1 if the texels are packed into bytes.
  vec4 faces;
};

// Blender's own background, as the screen shows it.
struct ThemeRecord {
  // w: 1 for a vignette, 0 for a gradient from the top.
  vec4 inner;
  vec4 outer;
};

struct ProbeRecord {
  // To spaces in which the volume is the unit sphere or the box from -1 to 1.
  mat4 world_to_influence;
  mat4 world_to_parallax;
  // w: 1 if there is a probe.
  vec4 position;
  // x, y: the SHAPE_ of the influence and of the parallax. z: the share of the volume that fades.
  // w: 1 for an object that is to reflect the sky alone.
  vec4 shapes;
  // A flat mirror's plane, or zero. `world_to_parallax` then leads to its picture's clip space.
  vec4 mirror;
};

// 64 materials of 16 words each, which materials/constants.glsl unpacks.
struct MaterialPage {
  vec4 words[1024];
};

// The numbers of one node graph.
struct GraphValues {
  vec4 words[512];
};

struct StudioLight {
  // Towards the light. w: how far it wraps round.
  vec4 direction;
  vec4 diffuse;
  vec4 specular;
};

struct Lamp {
  // w = 0 makes it the direction towards a sun.
  vec4 position;
  // Irradiance at a distance of 1. w: the radius, or a sun's half angle.
  vec4 intensity;
  // Where it points. w: 1 if it casts shadows.
  vec4 axis;
  // The cone is clamp(x * cosine + y), smoothed if z is 1.
  vec4 cone;
  // From the middle of an area lamp to two of its sides, or zero for any other lamp.
  vec4 across;
  vec4 upward;
  // The first of its tiles among the shadow maps, and how many it has.
  vec4 tiles;
};

struct LightingRecord {
  mat4 world_to_studio;
  // How many studio lights and lamps there are, 1 for light from the sky, and 1 for highlights.
  vec4 switches;
  vec4 ambient;
  // w: the COLOR_ that Solid mode paints objects with.
  vec4 solid_color;
  StudioLight studio[4];
  Lamp lamps[32];
};

// One view of the scene in an atlas of light maps.
struct MapTile {
  mat4 world_to_view;
  // x: half its width, in a perspective at a depth of 1. y: 1 for a perspective.
  // zw: its first texel.
  vec4 frustum;
};

// Direction n has the tiles from n * cascades on, the finest first. Those of lamps follow.
struct LightMaps {
  // How many directions and cascades there are, and the side of a tile in texels.
  vec4 counts;
  vec4 directions[8];
  // The sky's light that each direction stands for.
  vec4 weights[8];
  MapTile tiles[48];
};
