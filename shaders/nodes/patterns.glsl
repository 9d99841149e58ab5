// The Checker, Gradient, Wave, Magic and Brick textures.

#include "nodes/noise.glsl"
#include "nodes/vector.glsl"

// Faces often lie exactly on whole coordinates, where rounding would make a pattern flicker.
vec3 off_the_grid(vec3 point) { return (point + 1e-6) * 0.999999; }

float checker(vec3 point) { return mod(dot(floor(off_the_grid(point)), vec3(1.0)), 2.0); }

float gradient_linear(vec3 p) { return clamp_unit(p.x); }
float gradient_quadratic(vec3 p) { return clamp_unit(p.x) * clamp_unit(p.x); }
float gradient_easing(vec3 p) { return smoothstep(0.0, 1.0, p.x); }
float gradient_diagonal(vec3 p) { return clamp_unit(0.5 * (p.x + p.y)); }
float gradient_radial(vec3 p) { return 0.5 + math_arctan2(p.y, p.x, 0.0) / (2.0 * PI); }
float gradient_spherical(vec3 p) { return max(0.999999 - length(p), 0.0); }
float gradient_quadratic_sphere(vec3 p) { return gradient_spherical(p) * gradient_spherical(p); }

// The phase of a wave. An `axis` of 3 is the diagonal for bands, and a sphere for rings.
float wave_bands(vec3 point, int axis)
{
  vec3 p = off_the_grid(point);
  return 20.0 * vec4(p, 0.5 * (p.x + p.y + p.z))[axis];
}

float wave_rings(vec3 point, int axis)
{
  return 20.0 * length(off_the_grid(point) * vec3(notEqual(ivec3(axis), ivec3(0, 1, 2))));
}

float wave_distortion(vec3 point, float amount, float detail, float roughness)
{
  if (amount == 0.0) {
    return 0.0;
  }
  vec3 octaves = vec3(detail, roughness, 2.0);
  return amount * (2.0 * fractal_noise(vec4(point, 0.0), octaves, 0.0, 0.0, 3, NOISE_FBM, 1) - 1.0);
}

float wave_sin(float phase) { return 0.5 - 0.5 * cos(phase); }
float wave_saw(float phase) { return fract(phase / (2.0 * PI)); }
float wave_tri(float phase) { return 1.0 - abs(2.0 * wave_saw(phase) - 1.0); }

// Each turn replaces one channel by a wave of all three.
vec3 magic(vec3 point, float scale, float distortion, float turns)
{
  vec3 p = 5.0 * scale * vector_modulo(point, vec3(2.0 * PI), point, 0.0);
  vec3 c = vec3(sin(p.x + p.y + p.z), cos(p.y - p.x - p.z), -cos(p.z - p.x - p.y));
  c *= turns > 0.0 ? distortion : 1.0;
  c.y = turns > 0.0 ? -distortion * cos(c.x - c.y + c.z) : c.y;
  c.x = turns > 1.0 ? distortion * cos(c.x - c.y - c.z) : c.x;
  c.z = turns > 2.0 ? -distortion * sin(c.x + c.y + c.z) : c.z;
  c.x = turns > 3.0 ? -distortion * cos(c.y - c.x - c.z) : c.x;
  c.y = turns > 4.0 ? -distortion * sin(c.y + c.z - c.x) : c.y;
  c.y = turns > 5.0 ? -distortion * cos(c.y + c.z - c.x) : c.y;
  c.x = turns > 6.0 ? distortion * cos(c.x + c.y + c.z) : c.x;
  c.z = turns > 7.0 ? distortion * sin(c.x + c.y - c.z) : c.z;
  c.x = turns > 8.0 ? -distortion * cos(c.z - c.x - c.y) : c.x;
  c.y = turns > 9.0 ? -distortion * sin(c.x - c.y + c.z) : c.y;
  return 0.5 - c / (distortion != 0.0 ? 2.0 * distortion : 1.0);
}

// From 0 to 1.
float brick_random(int row, int brick)
{
  uint n = ((uint(row) << 16u) + (uint(brick) & 0xffffu) + 1013u) & 0x7fffffffu;
  n ^= n >> 13u;
  return float((n * (n * n * 60493u + 19990303u) + 1376312589u) & 0x7fffffffu) / 2147483648.0;
}

// x: the share of the second colour. y: the share of mortar.
// `size`: a brick's width and height, and the bias. `mortar`: its size and its smoothness.
// `offset` and `squash`: their amount, and every how many rows they come.
vec3 brick(vec3 point, vec3 size, vec3 mortar, vec3 offset, vec3 squash)
{
  float row = floor(point.y / size.y);
  float width = size.x * (abs(int(row)) % int(squash.y) == 0 ? squash.x : 1.0);
  float along = point.x + (abs(int(row)) % int(offset.y) == 0 ? width * offset.x : 0.0);
  float number = floor(along / width);
  vec2 within = vec2(along - width * number, point.y - size.y * row);
  vec2 to_joints = min(within, vec2(width, size.y) - within);
  float depth = 1.0 - min(to_joints.x, to_joints.y) / max(mortar.x, 1e-20);
  float joint = smoothstep(0.0, max(mortar.y, 1e-9), depth);
  return vec3(clamp_unit(brick_random(int(row), int(number)) + size.z), joint, 0.0);
}
