// Colour ramps and curves, which Python samples into tables as Cycles does.

#include "lib/table.glsl"

uniform sampler2D u_curves;

// `share` runs from 0 to 1 along the table that begins at `first`, and may run on in a line.
vec4 curve_at(int first, float share)
{
  float place = share * float(CURVE_STEPS);
  float before = clamp(floor(place), 0.0, float(CURVE_STEPS - 1));
  vec4 start = table_at(u_curves, first + int(before));
  return start + (table_at(u_curves, first + int(before) + 1) - start) * (place - before);
}

vec4 ramp_at(int first, float share, float is_stepped)
{
  float within = clamp(share, 0.0, 1.0);
  float stepped = floor(within * float(CURVE_STEPS)) / float(CURVE_STEPS);
  return curve_at(first, is_stepped > 0.0 ? stepped : within);
}

// `range` holds the values at the table's two ends, and 1 to extrapolate beyond them.
vec3 curves_at(int first, vec3 values, vec3 range)
{
  vec3 shares = (values - range.x) / (range.y - range.x);
  shares = range.z > 0.0 ? shares : clamp(shares, vec3(0.0), vec3(1.0));
  return vec3(curve_at(first, shares.x).x, curve_at(first, shares.y).y, curve_at(first, shares.z).z);
}
