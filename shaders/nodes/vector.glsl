// The Vector Math, Vector Rotate and Mapping nodes, and conversions between kinds of values.

#include "nodes/math.glsl"

#define EACH(f) vec3(f(a.x, b.x, c.x), f(a.y, b.y, c.y), f(a.z, b.z, c.z))

vec3 splat(float value) { return vec3(value); }
vec3 combine(float x, float y, float z) { return vec3(x, y, z); }
vec4 extend(vec3 xyz, float w) { return vec4(xyz, w); }
vec4 column(mat4 columns, int index) { return columns[index]; }
float weighted_sum(vec3 values, vec3 weights) { return dot(values, weights); }
float largest(vec3 values) { return max(values.x, max(values.y, values.z)); }
vec3 mix_vector(vec3 a, vec3 b, vec3 share) { return a * (1.0 - share) + b * share; }
vec3 clamp_unit_vector(vec3 values) { return clamp(values, vec3(0.0), vec3(1.0)); }
vec3 unit_or_zero(vec3 a) { return dot(a, a) > 0.0 ? normalize(a) : a; }

vec3 vector_add(vec3 a, vec3 b, vec3 c, float scale) { return a + b; }
vec3 vector_subtract(vec3 a, vec3 b, vec3 c, float scale) { return a - b; }
vec3 vector_multiply(vec3 a, vec3 b, vec3 c, float scale) { return a * b; }
vec3 vector_multiply_add(vec3 a, vec3 b, vec3 c, float scale) { return a * b + c; }
vec3 vector_scale(vec3 a, vec3 b, vec3 c, float scale) { return a * scale; }
vec3 vector_cross_product(vec3 a, vec3 b, vec3 c, float scale) { return cross(a, b); }
vec3 vector_normalize(vec3 a, vec3 b, vec3 c, float scale) { return unit_or_zero(a); }
vec3 vector_reflect(vec3 a, vec3 b, vec3 c, float scale) { return reflect(a, unit_or_zero(b)); }
vec3 vector_refract(vec3 a, vec3 b, vec3 c, float ior) { return refract(a, unit_or_zero(b), ior); }
vec3 vector_faceforward(vec3 a, vec3 b, vec3 c, float scale) { return dot(b, c) < 0.0 ? a : -a; }
float vector_dot_product(vec3 a, vec3 b, vec3 c, float scale) { return dot(a, b); }
float vector_distance(vec3 a, vec3 b, vec3 c, float scale) { return length(a - b); }
float vector_length(vec3 a, vec3 b, vec3 c, float scale) { return length(a); }
vec3 vector_divide(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_divide); }
vec3 vector_absolute(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_absolute); }
vec3 vector_power(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_power); }
vec3 vector_sign(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_sign); }
vec3 vector_minimum(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_minimum); }
vec3 vector_maximum(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_maximum); }
vec3 vector_round(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_round); }
vec3 vector_floor(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_floor); }
vec3 vector_ceil(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_ceil); }
vec3 vector_fraction(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_fract); }
vec3 vector_modulo(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_modulo); }
vec3 vector_wrap(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_wrap); }
vec3 vector_snap(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_snap); }
vec3 vector_sine(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_sine); }
vec3 vector_cosine(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_cosine); }
vec3 vector_tangent(vec3 a, vec3 b, vec3 c, float scale) { return EACH(math_tangent); }

vec3 vector_project(vec3 a, vec3 b, vec3 c, float scale)
{
  return b * math_divide(dot(a, b), dot(b, b), 0.0);
}

// Rodrigues' formula.
vec3 rotate_about(vec3 point, vec3 axis, float angle)
{
  vec3 k = unit_or_zero(axis);
  vec3 turned = mix(k * dot(k, point), point, cos(angle)) + cross(k, point) * sin(angle);
  return dot(k, k) > 0.0 ? turned : point;
}

mat3 euler_matrix(vec3 angles)
{
  vec3 s = sin(angles);
  vec3 c = cos(angles);
  return mat3(c.z, s.z, 0.0, -s.z, c.z, 0.0, 0.0, 0.0, 1.0) *
         mat3(c.y, 0.0, -s.y, 0.0, 1.0, 0.0, s.y, 0.0, c.y) *
         mat3(1.0, 0.0, 0.0, 0.0, c.x, s.x, 0.0, -s.x, c.x);
}

vec3 rotate_euler(vec3 point, vec3 angles, int is_inverse)
{
  return is_inverse == 1 ? point * euler_matrix(angles) : euler_matrix(angles) * point;
}

vec3 mapping_vector(vec3 point, vec3 location, vec3 angles, vec3 scale)
{
  return euler_matrix(angles) * (point * scale);
}

vec3 mapping_point(vec3 point, vec3 location, vec3 angles, vec3 scale)
{
  return mapping_vector(point, location, angles, scale) + location;
}

vec3 mapping_texture(vec3 point, vec3 location, vec3 angles, vec3 scale)
{
  return vector_divide((point - location) * euler_matrix(angles), scale, scale, 0.0);
}

vec3 mapping_normal(vec3 point, vec3 location, vec3 angles, vec3 scale)
{
  return unit_or_zero(euler_matrix(angles) * vector_divide(point, scale, scale, 0.0));
}

vec3 affine(vec3 point, vec3 x_axis, vec3 y_axis, vec3 z_axis, vec3 origin)
{
  return mat3(x_axis, y_axis, z_axis) * point + origin;
}
