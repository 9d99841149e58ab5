// What a node graph can ask about one point of a surface.

#include "state/view.glsl"

struct Point {
  vec3 position;
  // Both on the side that is seen.
  vec3 normal;
  vec3 true_normal;
  vec3 incoming;
  vec2 uv;
  bool is_front;
  int instance;
  // The bits of the light linkings that leave it out.
  int unlinked;
  // The width in pixels that images are filtered over, or 0 where neighbours tell nothing.
  float footprint;
  vec4 attributes[MOST_ATTRIBUTES];
};

#define STEPPED(value) (value + shift.x * dFdx(value) + shift.y * dFdy(value))

// Tap 0 is the point itself. Taps 1 and 2 lie `width` pixels across and up the screen.
Point bump_point(Point p, int tap, float width)
{
  vec2 shift = width * vec2(equal(ivec2(tap), ivec2(1, 2)));
  Point moved = p;
  moved.position = STEPPED(p.position);
  moved.normal = STEPPED(p.normal);
  moved.uv = STEPPED(p.uv);
  for (int i = 0; i < MOST_ATTRIBUTES; i++) {
    moved.attributes[i] = STEPPED(p.attributes[i]);
  }
  return moved;
}
