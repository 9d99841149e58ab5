// The Math node. Where an operation has no result, Blender gives 0.

#include "lib/brdf.glsl"

float math_add(float a, float b, float c) { return a + b; }
float math_subtract(float a, float b, float c) { return a - b; }
float math_multiply(float a, float b, float c) { return a * b; }
float math_divide(float a, float b, float c) { return b != 0.0 ? a / b : 0.0; }
float math_multiply_add(float a, float b, float c) { return a * b + c; }
float math_sqrt(float a, float b, float c) { return sqrt(max(a, 0.0)); }
float math_inverse_sqrt(float a, float b, float c) { return a > 0.0 ? 1.0 / sqrt(a) : 0.0; }
float math_absolute(float a, float b, float c) { return abs(a); }
float math_exponent(float a, float b, float c) { return exp(min(a, 88.0)); }
float math_minimum(float a, float b, float c) { return min(a, b); }
float math_maximum(float a, float b, float c) { return max(a, b); }
float math_less_than(float a, float b, float c) { return a < b ? 1.0 : 0.0; }
float math_greater_than(float a, float b, float c) { return a > b ? 1.0 : 0.0; }
float math_sign(float a, float b, float c) { return sign(a); }
float math_compare(float a, float b, float c) { return abs(a - b) <= max(c, 1.2e-7) ? 1.0 : 0.0; }
float math_round(float a, float b, float c) { return floor(a + 0.5); }
float math_floor(float a, float b, float c) { return floor(a); }
float math_ceil(float a, float b, float c) { return ceil(a); }
float math_trunc(float a, float b, float c) { return trunc(a); }
float math_fract(float a, float b, float c) { return a - floor(a); }
float math_modulo(float a, float b, float c) { return b != 0.0 ? a - b * trunc(a / b) : 0.0; }
float math_floored_modulo(float a, float b, float c) { return b != 0.0 ? mod(a, b) : 0.0; }
float math_wrap(float a, float b, float c) { return c + math_floored_modulo(a - c, b - c, 0.0); }
float math_snap(float a, float b, float c) { return floor(math_divide(a, b, 0.0)) * b; }
float math_sine(float a, float b, float c) { return sin(a); }
float math_cosine(float a, float b, float c) { return cos(a); }
float math_tangent(float a, float b, float c) { return tan(a); }
float math_arcsine(float a, float b, float c) { return asin(clamp(a, -1.0, 1.0)); }
float math_arccosine(float a, float b, float c) { return acos(clamp(a, -1.0, 1.0)); }
float math_arctangent(float a, float b, float c) { return atan(a); }
float math_arctan2(float a, float b, float c) { return a == 0.0 && b == 0.0 ? 0.0 : atan(a, b); }
float math_sinh(float a, float b, float c) { return sinh(clamp(a, -88.0, 88.0)); }
float math_cosh(float a, float b, float c) { return cosh(clamp(a, -88.0, 88.0)); }
float math_tanh(float a, float b, float c) { return tanh(clamp(a, -10.0, 10.0)); }
float math_radians(float a, float b, float c) { return a * PI / 180.0; }
float math_degrees(float a, float b, float c) { return a * 180.0 / PI; }

float math_power(float a, float b, float c)
{
  if (b == 0.0) {
    return 1.0;
  }
  if (a == 0.0 || (a < 0.0 && b != floor(b))) {
    return 0.0;
  }
  return pow(abs(a), b) * (a < 0.0 && mod(b, 2.0) == 1.0 ? -1.0 : 1.0);
}

float math_logarithm(float a, float b, float c)
{
  return a > 0.0 && b > 0.0 ? math_divide(log(a), log(b), 0.0) : 0.0;
}

float math_pingpong(float a, float b, float c)
{
  return b != 0.0 ? abs(b * (2.0 * fract(0.5 * a / b - 0.5) - 1.0)) : 0.0;
}

// The cubic of Quilez 2013, "Smooth Minimum".
float math_smooth_min(float a, float b, float c)
{
  float closeness = math_divide(max(c - abs(a - b), 0.0), c, 0.0);
  return min(a, b) - closeness * closeness * closeness * c / 6.0;
}

float math_smooth_max(float a, float b, float c) { return -math_smooth_min(-a, -b, c); }

float clamp_unit(float value) { return clamp(value, 0.0, 1.0); }
float clamp_minmax(float value, float low, float high) { return min(max(value, low), high); }

float clamp_range(float value, float first, float second)
{
  return clamp(value, min(first, second), max(first, second));
}

// The Map Range node is `range_share`, one of the curves below, and a mix.
float range_share(float value, float from, float to) { return math_divide(value - from, to - from, 0.0); }
float range_linear(float share, float steps) { return share; }
float range_smoothstep(float share, float steps) { return smoothstep(0.0, 1.0, share); }

float range_stepped(float share, float steps)
{
  return steps > 0.0 ? floor(share * (steps + 1.0)) / steps : 0.0;
}

float range_smootherstep(float share, float steps)
{
  float t = clamp_unit(share);
  return t * t * t * (10.0 + t * (6.0 * t - 15.0));
}

float mix_float(float a, float b, float share) { return a * (1.0 - share) + b * share; }
