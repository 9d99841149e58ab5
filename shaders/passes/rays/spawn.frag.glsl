// The surfaces that the eye sees, which send out the first rays.

#include "materials/fragment.glsl"
#include "passes/rays/scatter.glsl"

uniform sampler2D u_opaque_depth;

void main()
{
  Point p = point_here();
  Material material = material_at_point(p);
  ivec2 last = textureSize(u_opaque_depth, 0) - 1;
  float hidden_beyond = texelFetch(u_opaque_depth, min(ivec2(gl_FragCoord.xy) + u_corner, last), 0).x;
  // The back of solid glass shows only to an eye inside it.
  bool is_inside = material.shading == SHADING_GLASS && material.culls_back_faces > 0.0 && !p.is_front;
  bool is_absent = is_inside ? material.alpha < material.threshold : is_cut_away(material);
  if (is_absent || view_depth(v_position) > hidden_beyond) {
    discard;
  }
  Ray ray;
  ray.origin = v_position + p.incoming * abs(view_depth(v_position));
  ray.direction = -p.incoming;
  ray.throughput = u_branch < BRANCH_RED ? vec3(1.0) : band_color(u_branch - BRANCH_RED);
  ray.absorption = is_inside ? material.absorption : vec3(0.0);
  ray.throughput *= transmittance(ray.absorption, distance(u_view.eye.xyz, v_position) * u_view.eye.w);
  ray.blur = 0.0;
  ray.reflections = 0.0;
  ray.bounces = 0.0;
  scatter(ray, p, material);
}
