// Colour models (Smith 1978, "Color Gamut Transform Pairs"), adjustments and blend modes.

#include "nodes/vector.glsl"

float hue_of(vec3 rgb)
{
  float top = largest(rgb);
  float range = top + largest(-rgb);
  vec3 sixths = (rgb.gbr - rgb.brg) / range + vec3(0.0, 2.0, 4.0);
  float hue = rgb.r == top ? sixths.r : rgb.g == top ? sixths.g : sixths.b;
  return range > 0.0 ? fract(hue / 6.0) : 0.0;
}

vec3 pure_hue(float hue)
{
  return clamp_unit_vector(abs(6.0 * fract(hue + vec3(0.0, 2.0, 1.0) / 3.0) - 3.0) - 1.0);
}

vec3 rgb_to_rgb_model(vec3 rgb) { return rgb; }
vec3 rgb_from_rgb_model(vec3 rgb) { return rgb; }

vec3 rgb_to_hsv_model(vec3 rgb)
{
  float top = largest(rgb);
  return vec3(top != 0.0 ? hue_of(rgb) : 0.0, math_divide(top + largest(-rgb), top, 0.0), top);
}

vec3 rgb_from_hsv_model(vec3 hsv)
{
  return hsv.z * mix_vector(vec3(1.0), pure_hue(hsv.x), vec3(hsv.y));
}

vec3 rgb_to_hsl_model(vec3 rgb)
{
  float top = largest(rgb);
  float sum = top - largest(-rgb);
  float saturation = math_divide(2.0 * top - sum, sum > 1.0 ? 2.0 - sum : sum, 0.0);
  return vec3(hue_of(rgb), saturation, min(0.5 * sum, 1.0));
}

vec3 rgb_from_hsl_model(vec3 hsl)
{
  return hsl.z + (pure_hue(clamp_unit(hsl.x)) - 0.5) * (1.0 - abs(2.0 * hsl.z - 1.0)) * hsl.y;
}

vec3 hue_saturation(vec3 rgb, float hue, float saturation, float value, float share)
{
  vec3 hsv = rgb_to_hsv_model(rgb);
  vec3 changed = vec3(fract(hsv.x + hue + 0.5), clamp_unit(hsv.y * saturation), hsv.z * value);
  return max(mix_vector(rgb, rgb_from_hsv_model(changed), vec3(share)), vec3(0.0));
}

vec3 brightness_contrast(vec3 rgb, float brightness, float contrast)
{
  return max(rgb + contrast * (rgb - 0.5) + brightness, vec3(0.0));
}

vec3 gamma_of(vec3 rgb, float power)
{
  vec3 raised = pow(max(rgb, vec3(1e-30)), vec3(power));
  return power == 0.0 ? vec3(1.0) : mix_vector(raised, rgb, step(rgb, vec3(0.0)));
}

vec3 inverted(vec3 rgb, float share) { return mix_vector(rgb, 1.0 - rgb, vec3(share)); }

// Each blend mode lays `b` over `a` with the opacity `t`.
vec3 blend_mix(vec3 a, vec3 b, float t) { return mix_vector(a, b, vec3(t)); }
vec3 blend_add(vec3 a, vec3 b, float t) { return a + t * b; }
vec3 blend_subtract(vec3 a, vec3 b, float t) { return a - t * b; }
vec3 blend_multiply(vec3 a, vec3 b, float t) { return blend_mix(a, a * b, t); }
vec3 blend_screen(vec3 a, vec3 b, float t) { return a + t * b * (1.0 - a); }
vec3 blend_darken(vec3 a, vec3 b, float t) { return blend_mix(a, min(a, b), t); }
vec3 blend_lighten(vec3 a, vec3 b, float t) { return blend_mix(a, max(a, b), t); }
vec3 blend_difference(vec3 a, vec3 b, float t) { return blend_mix(a, abs(a - b), t); }
vec3 blend_exclusion(vec3 a, vec3 b, float t) { return max(a + t * b * (1.0 - 2.0 * a), vec3(0.0)); }
vec3 blend_linear_light(vec3 a, vec3 b, float t) { return a + t * (2.0 * b - 1.0); }
vec3 blend_soft_light(vec3 a, vec3 b, float t) { return a + t * a * (1.0 - a) * (2.0 * b - 1.0); }
vec3 blend_overlay(vec3 a, vec3 b, float t) { return a + t * min(a, 1.0 - a) * (2.0 * b - 1.0); }

vec3 blend_divide(vec3 a, vec3 b, float t)
{
  return mix_vector(a, vector_divide(a, b, b, 0.0), t * abs(sign(b)));
}

vec3 blend_dodge(vec3 a, vec3 b, float t) { return min(a / max(1.0 - t * b, vec3(1e-20)), vec3(1.0)); }

vec3 blend_burn(vec3 a, vec3 b, float t)
{
  vec3 divisor = blend_mix(vec3(1.0), b, t);
  return clamp_unit_vector(1.0 - (1.0 - a) / max(divisor, vec3(1e-20))) * step(vec3(1e-20), divisor);
}

// `a` with those of its hue, saturation and value that `taken` names from `b`.
vec3 with_hsv_of(vec3 a, vec3 b, vec3 taken)
{
  return rgb_from_hsv_model(mix_vector(rgb_to_hsv_model(a), rgb_to_hsv_model(b), taken));
}

bool is_grey(vec3 rgb) { return rgb_to_hsv_model(rgb).y == 0.0; }
vec3 blend_value(vec3 a, vec3 b, float t) { return with_hsv_of(a, b, vec3(0.0, 0.0, t)); }

vec3 blend_saturation(vec3 a, vec3 b, float t)
{
  return is_grey(a) ? a : with_hsv_of(a, b, vec3(0.0, t, 0.0));
}

vec3 blend_hue(vec3 a, vec3 b, float t)
{
  return is_grey(b) ? a : blend_mix(a, with_hsv_of(a, b, vec3(1.0, 0.0, 0.0)), t);
}

vec3 blend_color(vec3 a, vec3 b, float t)
{
  return is_grey(b) ? a : blend_mix(a, with_hsv_of(a, b, vec3(1.0, 1.0, 0.0)), t);
}
