// One point of a surface, as the lighting needs it.

#include "materials/material.glsl"
#include "state/view.glsl"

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
};

// Not 0, which the visibility term divides by.
float facing(vec3 N, vec3 V)
{
  return clamp(dot(N, V), 1e-4, 1.0);
}

Surface surface_of(Material material, vec3 position, vec3 V, vec3 true_normal)
{
  Surface s;
  s.position = position;
  s.N = material.normal;
  s.true_normal = true_normal;
  s.V = V;
  s.NoV = facing(s.N, V);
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
