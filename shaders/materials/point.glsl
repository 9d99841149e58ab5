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

// A point of the first instance that is seen along its normal.
Point seen_head_on(vec3 position, vec3 normal, vec2 uv, float footprint)
{
  Point p;
  p.position = position;
  p.normal = normal;
  p.true_normal = normal;
  p.incoming = normal;
  p.uv = uv;
  p.is_front = true;
  p.instance = 0;
  p.unlinked = 0;
  p.footprint = footprint;
  return p;
}

#define STEPPED(value) (value + shift.x * dFdx(value) + shift.y * dFdy(value))

// The two steps over which Cycles takes a bump's slope: a pixel long, however the surface slants,
// and along axes that follow from its normal. Where a bump is finer than that, their direction shows.
mat3 bump_steps(Point p)
{
  vec3 dx = dFdx(p.position);
  vec3 dy = dFdy(p.position);
  float squares = dot(dx, dx) + dot(dy, dy);
  float area = length(cross(dx, dy));
  float pixel = area * sqrt(2.0 / (squares + sqrt(max(squares * squares - 4.0 * area * area, 0.0)) + 1e-30));
  vec3 first = normalize(cross(vec3(1.0, 1.0, 1.001), p.true_normal));
  return pixel * mat3(vec3(0.0), first, cross(p.true_normal, first));
}

// Tap 0 is the point itself. Taps 1 and 2 lie `width` of those steps away.
Point bump_point(Point p, int tap, float width)
{
  vec3 way = width * bump_steps(p)[tap];
  vec3 span = cross(dFdx(p.position), dFdy(p.position));
  vec2 shift = vec2(dot(cross(way, dFdy(p.position)), span), dot(cross(dFdx(p.position), way), span)) / max(dot(span, span), 1e-37);
  Point moved = p;
  moved.position = STEPPED(p.position);
  moved.normal = STEPPED(p.normal);
  moved.uv = STEPPED(p.uv);
  for (int i = 0; i < MOST_ATTRIBUTES; i++) {
    moved.attributes[i] = STEPPED(p.attributes[i]);
  }
  return moved;
}
