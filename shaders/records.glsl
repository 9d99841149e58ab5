// Blocks of data shared with Python, which derives its numpy types from this file.

struct ViewRecord {
  mat4 world_to_view;
  mat4 world_to_clip;
  mat4 clip_to_world;
  // Takes (x, y, 1, 0) in clip space to a world direction, so it holds no translation.
  // An orthographic view borrows a perspective here, or its sky would be one colour.
  mat4 clip_to_sky;
  // The eye's position with w = 1, or in an orthographic view the direction to it with w = 0.
  vec4 eye;
  // Width and height in pixels, and their reciprocals.
  vec4 size;
};

struct SkyRecord {
  mat4 world_to_cube;
  mat4 rec709_to_working;
  // x: strength. y: the value that is shown as white, or 0 for no tone mapping.
  vec4 light;
};
