// What a ray meets behind glass, looked up in the picture drawn so far.

#include "display/light.glsl"
#include "lib/brdf.glsl"
#include "state/view.glsl"

uniform sampler2D u_backdrop_radiance;
uniform sampler2D u_backdrop_unmapped;
uniform sampler2D u_opaque_depth;
// The depth of the transparent layer that was drawn last.
uniform sampler2D u_layer_behind;

#define MARCH_STEPS 20
#define REFINE_STEPS 6
#define BLUR_TAPS 8
// Liquid is often modelled a little clear of its vessel, so a ray meets a layer once it is within
// this share of the picture's height.
#define LINING_GAP 0.02
// Depths beyond this are the sky's.
#define BEYOND_ALL 1e29

vec3 on_screen(vec4 point)
{
  vec4 clip = u_view.world_to_clip * point;
  return vec3(0.5 + 0.5 * clip.xy / clip.w, clip.w);
}

// 1 well inside the picture, 0 outside it and behind the eye.
float within_picture(vec3 screen)
{
  vec2 margin = min(screen.xy, 1.0 - screen.xy) * u_view.size.xy;
  return screen.z > 0.0 ? clamp(min(margin.x, margin.y) + 0.5, 0.0, 1.0) : 0.0;
}

float depth_at(sampler2D depths, vec3 screen)
{
  vec2 pixel = clamp(screen.xy * u_view.size.xy, vec2(0.0), u_view.size.xy - 1.0);
  return texelFetch(depths, ivec2(pixel), 0).x;
}

float pixel_width_at(vec3 point)
{
  return u_view.pixel.x + u_view.pixel.y * view_depth(point);
}

// How far `point` lies behind the opaque scene. What stands before the `front`, which is the depth
// of the glass, does not count. If `with_layer` is set, the next transparent layer counts too.
float depth_behind(vec3 point, float front, bool with_layer)
{
  vec3 screen = on_screen(vec4(point, 1.0));
  float wall = depth_at(u_opaque_depth, screen);
  float behind = wall > front ? view_depth(point) - wall : -BEYOND_ALL;
  if (with_layer) {
    float layer = depth_at(u_layer_behind, screen);
    float past = view_depth(point) - layer;
    float gap = LINING_GAP * pixel_width_at(point) * u_view.size.y;
    behind = -BEYOND_ALL < layer && layer < wall && past > -gap ? max(past, 1e-20) : behind;
  }
  return within_picture(screen) > 0.0 ? behind : -BEYOND_ALL;
}

// The distance to the opaque scene, or BEYOND_ALL if that is over `limit`.
float march(vec3 origin, vec3 direction, float limit, float front, bool with_layer)
{
  float scale = 0.5 * pixel_width_at(origin) * u_view.size.y;
  float before = 0.0;
  for (int i = 1; i <= MARCH_STEPS && before < limit; i++) {
    // Even steps on the screen are ever longer ones in the world.
    float share = (float(i) - 0.5 * SAMPLE_OFFSET) / (float(MARCH_STEPS) + 0.2);
    float after = min(scale * share / (1.0 - share), limit);
    if (depth_behind(origin + direction * after, front, with_layer) > 0.0) {
      vec2 bracket = vec2(before, after);
      for (int j = 0; j < REFINE_STEPS; j++) {
        float middle = 0.5 * (bracket.x + bracket.y);
        bool is_past = depth_behind(origin + direction * middle, front, with_layer) > 0.0;
        bracket = is_past ? vec2(bracket.x, middle) : vec2(middle, bracket.y);
      }
      // A ray that is deep behind a surface has only passed behind its silhouette.
      vec3 met = origin + direction * bracket.y;
      if (depth_behind(met, front, with_layer) < 0.05 * (after - before) + 8.0 * pixel_width_at(met)) {
        return bracket.y;
      }
    }
    before = after;
  }
  return BEYOND_ALL;
}

struct Backdrop {
  // Already multiplied by the trust.
  Light light;
  // How far to trust it over the environment, which knows the sky better but has no objects.
  float trust;
  // How much of it is objects.
  float coverage;
};

Backdrop no_backdrop()
{
  Backdrop nothing;
  nothing.light = light_of(vec3(0.0), vec3(0.0));
  nothing.trust = 0.0;
  nothing.coverage = 0.0;
  return nothing;
}

// The picture `travel` along the ray, blurred for a lobe of width `alpha`.
Backdrop backdrop_along(vec3 origin, vec3 direction, float travel, float alpha, float front)
{
  bool has_met = travel < BEYOND_ALL;
  // Without depth to go by, a perspective ray heads for its vanishing point.
  float far_away = u_view.eye.w > 0.0 ? 1e4 : 0.1;
  float reach = has_met ? travel : far_away * pixel_width_at(origin) * u_view.size.y;
  vec3 point = origin + direction * reach;
  vec3 screen = on_screen(vec4(point, 1.0));
  vec2 radius = 2.0 * alpha * reach / pixel_width_at(point) * u_view.size.zw;
  int taps = radius.y * u_view.size.y > 1.0 ? BLUR_TAPS : 1;
  float turn = SAMPLE_OFFSET + fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403)));
  Backdrop total = no_backdrop();
  for (int i = 0; i < taps; i++) {
    vec3 tap = screen + vec3(taps > 1 ? radius * spiral_point(i, taps, turn) : vec2(0.0), 0.0);
    vec4 seen = textureLod(u_backdrop_radiance, tap.xy, 0.0);
    float trust = taps > 1 ? min(seen.a * 20.0, 1.0) : 1.0;
    // What stands before the glass is not in it, nor is an object that the ray has missed.
    float is_behind = step(has_met ? front : BEYOND_ALL, depth_at(u_opaque_depth, tap));
    trust *= is_behind * within_picture(tap) / float(taps);
    total.light.radiance += seen.rgb * trust;
    total.light.unmapped += textureLod(u_backdrop_unmapped, tap.xy, 0.0).rgb * trust;
    total.trust += trust;
    total.coverage += seen.a * trust;
  }
  return total;
}
