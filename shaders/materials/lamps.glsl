// The light of the scene's lamps, as if nothing stood in its way.

#include "materials/layers.glsl"

// A lamp as one point sees it.
struct Arrival {
  vec3 L;
  // On a surface that faces it.
  vec3 irradiance;
  // Its radius over its distance.
  float spread;
};

// Lambert's formula for a polygon: this part of its vector irradiance comes from one edge.
vec3 edge_irradiance(vec3 from, vec3 to)
{
  vec3 normal = cross(from, to);
  float sine = length(normal);
  return 0.5 * normal * (sine > 1e-9 ? atan(sine, dot(from, to)) / sine : 0.0);
}

Arrival arrival_of(int lamp, vec3 position)
{
  vec4 place = u_lighting.lamps[lamp].position;
  vec4 intensity = u_lighting.lamps[lamp].intensity;
  vec4 cone = u_lighting.lamps[lamp].cone;
  vec3 across = u_lighting.lamps[lamp].across.xyz;
  vec3 upward = u_lighting.lamps[lamp].upward.xyz;
  vec3 to_lamp = place.xyz - position * place.w;
  float reach = max(length(to_lamp), max(intensity.w * place.w, 1e-3));
  Arrival arrival;
  arrival.L = normalize(to_lamp);
  arrival.spread = intensity.w / reach;
  float inside = clamp(cone.x * dot(-arrival.L, u_lighting.lamps[lamp].axis.xyz) + cone.y, 0.0, 1.0);
  arrival.irradiance = intensity.rgb * mix(inside, smoothstep(0.0, 1.0, inside), cone.z) / (reach * reach);
  // From afar an area lamp is a point, and the sum below would lose its digits.
  if (dot(across, across) > 0.0 && arrival.spread > 0.02 && inside > 0.0) {
    vec3 a = to_lamp - across - upward;
    vec3 b = to_lamp + across - upward;
    vec3 c = to_lamp + across + upward;
    vec3 d = to_lamp - across + upward;
    vec3 sum = edge_irradiance(a, b) + edge_irradiance(b, c) + edge_irradiance(c, d) + edge_irradiance(d, a);
    arrival.L = normalize(sum * sign(dot(sum, to_lamp)));
    arrival.irradiance = intensity.rgb * length(sum) / (4.0 * intensity.w * intensity.w);
  }
  return arrival;
}

// The light of an area lamp along a mirror direction, blurred by a lobe of width `alpha`.
vec3 area_lamp_along(int lamp, vec3 position, vec3 direction, float alpha)
{
  vec3 axis = u_lighting.lamps[lamp].axis.xyz;
  vec3 across = u_lighting.lamps[lamp].across.xyz;
  vec3 upward = u_lighting.lamps[lamp].upward.xyz;
  vec3 from_lamp = position - u_lighting.lamps[lamp].position.xyz;
  float travel = dot(from_lamp, axis) / max(-dot(direction, axis), 1e-4);
  vec3 met = from_lamp + direction * travel;
  vec2 sides = vec2(length(across), length(upward));
  vec2 offset = vec2(dot(met, across), dot(met, upward)) / sides;
  // The share of GGX slopes below x alpha goes as x / sqrt(1 + x^2). Reflection would double
  // the angle; 1.6 in place of 2 was tuned against Cycles.
  float blur = 1.6 * max(alpha, 1e-3) * max(travel, 1e-6);
  vec2 to_high = (sides - offset) / blur;
  vec2 to_low = (sides + offset) / blur;
  vec2 covered = 0.5 * (to_high / sqrt(1.0 + to_high * to_high) + to_low / sqrt(1.0 + to_low * to_low));
  float is_ahead = travel > 0.0 && dot(direction, axis) < -1e-4 ? 1.0 : 0.0;
  return u_lighting.lamps[lamp].intensity.rgb * is_ahead * covered.x * covered.y / (4.0 * sides.x * sides.y);
}

// How much of the light from `L` a lobe of these widths sends to the eye, for an albedo of 1.
float lobe_response(Lobe lobe, vec3 V, vec3 L, vec2 alphas)
{
  float NoL = max(dot(lobe.N, L), 0.0);
  float shape = D_GGX_anisotropic(normalize(L + V + 1e-6 * lobe.N) * frame_of(lobe, V), alphas) * NoL;
  return shape * V_SmithGGX(lobe.NoV, NoL, sqrt(alphas.x * alphas.y)) / albedo_at(lobe.NoV, lobe.roughness).r;
}

// How much of a lamp counts for matte surfaces and for highlights, at an instance with these bits.
vec2 lamp_factors(int lamp, int unlinked)
{
  bool is_left_out = (int(u_lighting.lamps[lamp].axis.w) & unlinked) != 0;
  return is_left_out ? vec2(0.0) : vec2(u_lighting.lamps[lamp].across.w, u_lighting.lamps[lamp].upward.w);
}

vec3 lamp_light(Surface s, Layers layers, int lamp)
{
  Arrival arrival = arrival_of(lamp, s.position);
  vec3 across = u_lighting.lamps[lamp].across.xyz;
  vec2 factors = lamp_factors(lamp, s.unlinked);
  // A lamp that stands for a glowing mesh is not to show twice in a reflection.
  factors.y = factors.y < 0.0 ? float(s.material.shading < SHADING_SHINY) : factors.y;
  float NoL = dot(s.N, arrival.L);
  vec3 total = factors.x * arrival.irradiance * (NoL > 0.0 ? layers.diffuse : layers.translucent) * abs(NoL) / PI;
  for (int i = 0; i < lobe_count(s); i++) {
    Lobe lobe = lobe_of(s, layers, i);
    float alpha = lobe.roughness * lobe.roughness;
    // A lamp's size widens its highlight (Karis 2013), which must stay wider than a pixel.
    vec2 alphas = alphas_of(lobe);
    vec2 widened = clamp(sqrt(alphas * alphas + 0.25 * arrival.spread * arrival.spread), 0.01, 1.0);
    vec3 light = arrival.irradiance * lobe_response(lobe, s.V, arrival.L, widened);
    // Where the lobe is narrower than an area lamp, the highlight has the lamp's shape.
    float sharpness = dot(across, across) > 0.0 ? 1.0 - smoothstep(0.1, 0.5, alpha / min(arrival.spread, 0.7)) : 0.0;
    if (sharpness > 0.0) {
      light = mix(light, area_lamp_along(lamp, s.position, reflect(-s.V, lobe.N), alpha), sharpness);
    }
    total += factors.y * lobe.albedo * light;
  }
  return total;
}
