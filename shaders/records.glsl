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
  // x + y * depth is a pixel's width in the world.
  vec4 pixel;
  // x: the number of the sample. y and z: see state/view.glsl.
  vec4 sampling;
  // xy: the farthest sway. z: the time, as an angle.
  vec4 wind;
  // To the clip space of the whole picture, of which this view may be a tile.
  mat4 world_to_window;
};

struct SkyRecord {
  mat4 world_to_cube;
  mat4 rec709_to_working;
  // The sky's tint and saturation.
  mat4 finish;
  // x: strength. y: one of UNMAPPED_. z: blur. w: 1 if shown.
  vec4 light;
  // x: the border's share of a layer's width, or 0 if the levels stand in for the faces.
  // y: 1 if the texels are packed into bytes. z, w: the ground's height and radius, or 0.
  vec4 faces;
  // x: 1 if the background is to be cut out of the picture. y: the least of a finished colour.
  vec4 film;
  // Blender's own background, as the screen shows it: the inner colour and the outer.
  // The first's w: 1 for a vignette, 0 for a gradient from the top.
  vec4 theme[2];
};

struct Probe {
  // To spaces in which the volume is the unit sphere or the box from -1 to 1.
  mat4 world_to_influence;
  mat4 world_to_parallax;
  vec4 position;
  // x, y: the SHAPE_ of the influence and of the parallax. z: the share of the volume that fades.
  vec4 shapes;
  // xy: its first texel in the atlas. z: the size of its faces. w: its last level.
  vec4 tile;
};

// What the surfaces of one draw call reflect.
struct ReflectionRecord {
  // x: how many probes there are. y: 1 if nothing is to hide the sky.
  vec4 switches;
  // A flat mirror's plane, or zero, and the way to the clip space of its picture.
  vec4 mirror;
  mat4 world_to_mirror;
  // The smallest first.
  Probe probes[MOST_PROBES];
};

// PAGE_SIZE materials of MATERIAL_WORDS each, which materials/material.glsl unpacks.
struct MaterialPage {
  vec4 words[PAGE_WORDS];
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
  // Where it points. w: the bit of its light linking, or 0.
  vec4 axis;
  // The cone is clamp(x * cosine + y), smoothed if z is 1.
  vec4 cone;
  // From the middle of an area lamp to two of its sides, or zero for any other lamp.
  // w: how much of it counts for matte surfaces, and for highlights.
  vec4 across;
  vec4 upward;
};

struct LightingRecord {
  mat4 world_to_studio;
  // How many studio lights and lamps there are, 1 for light from the sky, and 1 for highlights.
  vec4 switches;
  vec4 ambient;
  // w: the COLOR_ that Solid mode paints objects with.
  vec4 solid_color;
  StudioLight studio[4];
  Lamp lamps[MOST_LAMPS];
};

// The shadow maps of one light: a cube round a lamp, or a map for each cascade of a direction.
struct ShadowSource {
  // For a direction it only turns, and its z points at the light.
  mat4 world_to_source;
  // The cascades' centres and radii, the finest first.
  vec4 spheres[MOST_CASCADES];
  // xy: the first texel of its row of tiles. z: their side. w: their number, which is 6 for a cube.
  vec4 tiles;
  // The sky's light that a direction stands for. w: one over the chance of choosing it.
  vec4 light;
};

struct ShadowRecord {
  // x: how many directions sample the sky. The source after those is the sun.
  // y: the side of the filter, in texels. z: the number of a picture's sample, or 0.
  vec4 counts;
  ShadowSource sources[MOST_SHADOW_SOURCES];
};

// The surfaces along three axes, layer by layer, from the middle of each cascade outwards.
struct BundleRecord {
  // The numbers of cascades and of layers, the side of a tile, and how far a near surface can be.
  vec4 counts;
  mat4 world_to_axes;
  vec4 spheres[MOST_CASCADES];
};

struct GridCascade {
  // The place of its first node. w: the distance between nodes.
  vec4 origin;
  // How many nodes it has along each axis.
  vec4 nodes;
  // 1 for each low and each high side at which the scene ends, and no other cascade takes over.
  vec4 low_ends;
  vec4 high_ends;
};

struct GridRecord {
  // x: the number of cascades.
  vec4 counts;
  // The whole sky's irradiance over pi, on the six sides of a cube.
  vec4 open_sky[6];
  GridCascade cascades[MOST_CASCADES];
};
