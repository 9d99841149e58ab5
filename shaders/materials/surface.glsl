// One point of a surface, as the lighting needs it.

#include "materials/material.glsl"
#include "materials/point.glsl"

uniform LightingRecord u_lighting;

// Constants, so that a program holds only the one kind of light and compiles sooner.
#ifdef LAMPS
#define STUDIO_LIGHT_COUNT 0
#define LAMP_COUNT int(u_lighting.switches.y)
#define HAS_SKY_LIGHT true
#else
#define STUDIO_LIGHT_COUNT int(u_lighting.switches.x)
#define LAMP_COUNT 0
#define HAS_SKY_LIGHT (u_lighting.switches.z > 0.0)
#endif
#define HAS_HIGHLIGHTS (u_lighting.switches.w > 0.0)

struct Surface {
  vec3 position;
  vec3 N;
  // That of the triangle.
  vec3 true_normal;
  vec3 V;
  float NoV;
  Material material;
  bool is_bumped;
  int unlinked;
  // Whether it takes the cache's light even at rest, since its nodes work on the result.
  bool wants_no_noise;
  // The share of its reflection that is its own object, which that object's probe lacks.
  float mirrors_itself;
};

// Not 0, which the visibility term divides by.
float facing(vec3 N, vec3 V)
{
  return clamp(dot(N, V), 1e-4, 1.0);
}

Surface surface_of(Material material, Point p)
{
  Surface s;
  s.position = p.position;
  s.N = material.normal;
  s.true_normal = p.true_normal;
  s.V = p.incoming;
  s.NoV = facing(s.N, s.V);
  s.is_bumped = dot(s.N, p.normal) < 0.9999;
  s.unlinked = p.unlinked;
  s.wants_no_noise = false;
  s.mirrors_itself = 0.0;
  s.material = material;
  return s;
}

// Solid mode can paint what it draws in one colour, or in each object's own.
Material as_solid_mode_paints(Material given, vec3 object_color)
{
  Material m = given;
  if (m.shading == SHADING_SOLID && u_lighting.solid_color.w >= COLOR_SINGLE) {
    bool by_object = u_lighting.solid_color.w == COLOR_OBJECT;
    m.base_color = by_object ? object_color : u_lighting.solid_color.rgb;
    m.metallic = 0.0;
    m.roughness = 0.4;
  }
  return m;
}

// Premultiplied colour, or for BLEND_MULTIPLY the factor.
vec4 blended(vec3 shaded, Material m)
{
  if (m.blend == BLEND_MULTIPLY) {
    return vec4(mix(vec3(1.0), m.base_color + m.emission, m.alpha), 1.0);
  }
  float coverage = m.blend == BLEND_OPAQUE ? 1.0 : m.blend == BLEND_ADDITIVE ? 0.0 : m.alpha;
  return vec4(shaded * m.weight, coverage);
}
