// Gradient noise (Perlin 2002, "Improving Noise") and its fractals (Musgrave, in Ebert et al. 2002,
// "Texturing and Modeling"). A point has `dimensions` coordinates, and zeros after them.

#include "nodes/hash.glsl"

#define NOISE_FBM 0
#define NOISE_MULTIFRACTAL 1
#define NOISE_HETERO_TERRAIN 2
#define NOISE_HYBRID_MULTIFRACTAL 3
#define NOISE_RIDGED_MULTIFRACTAL 4

// The slope that a lattice point's hash gives, times the offset `d` from that point.
float lattice_slope(uint h, vec4 d, int dimensions)
{
  vec4 signs = 1.0 - 2.0 * vec4(uvec4(h, h >> 1u, h >> 2u, h >> 3u) & 1u);
  if (dimensions == 1) {
    return signs.w * float(1u + (h & 7u)) * d.x;
  }
  if (dimensions == 2) {
    return dot(signs.xy * vec2(1.0, 2.0), signs.z > 0.0 ? d.xy : d.yx);
  }
  if (dimensions == 3) {
    uint edge = h & 15u;
    float second = edge < 4u ? d.y : (edge & 13u) == 12u ? d.x : d.z;
    return dot(signs.xy, vec2(edge < 8u ? d.x : d.y, second));
  }
  uint plane = (h >> 3u) & 3u;
  return dot(signs.xyz, plane == 0u ? d.xyz : plane == 1u ? d.xyw : plane == 2u ? d.xzw : d.yzw);
}

// From about -1 to 1.
float perlin(vec4 point, int dimensions)
{
  // The pattern repeats, so that far points keep some digits.
  vec4 wrapped = point - 1e5 * trunc(point / 1e5) + 0.5 * step(vec4(1e6), abs(point));
  vec4 cell = floor(wrapped);
  vec4 f = wrapped - cell;
  vec4 eased = f * f * f * (10.0 + f * (6.0 * f - 15.0));
  float total = 0.0;
  for (int i = 0; i < (1 << dimensions); i++) {
    ivec4 corner = ivec4(i, i >> 1, i >> 2, i >> 3) & 1;
    vec4 weights = abs(1.0 - vec4(corner) - eased);
    uint h = lookup3(uvec4(ivec4(cell) + corner), dimensions);
    float slope = lattice_slope(h, f - vec4(corner), dimensions);
    total += slope * weights.x * weights.y * weights.z * weights.w;
  }
  return total * vec4(0.25, 0.6616, 0.982, 0.8344)[dimensions - 1];
}

// A far place in the pattern, from which an unrelated pattern is taken.
vec4 noise_shift(int seed, int dimensions)
{
  vec4 shift = vec4(0.0);
  for (int i = 0; i < dimensions; i++) {
    vec4 key = vec4(float(seed), float(i), 0.0, 0.0);
    shift[i] = 100.0 + 100.0 * random_of(key, min(dimensions, 2));
  }
  return shift;
}

vec4 noise_distorted(vec4 point, float distortion, int dimensions)
{
  vec4 moved = point;
  for (int i = 0; i < (distortion != 0.0 ? dimensions : 0); i++) {
    float push = distortion * perlin(point + noise_shift(i, dimensions), dimensions);
    moved += push * vec4(equal(ivec4(i), ivec4(0, 1, 2, 3)));
  }
  return moved;
}

// The red channel is the pattern at the point itself.
vec4 noise_channel(vec4 point, int channel, int dimensions)
{
  return point + noise_shift(dimensions + channel - 1, dimensions);
}

// `octaves` holds the detail, the roughness and the lacunarity. A part of an octave fades in.
float fractal_noise(
    vec4 point, vec3 octaves, float offset, float gain, int dimensions, int kind, int normalizes)
{
  float detail = clamp(octaves.x, 0.0, 15.0);
  int last = int(kind == NOISE_RIDGED_MULTIFRACTAL ? floor(detail) : ceil(detail));
  float total = kind == NOISE_MULTIFRACTAL ? 1.0 : 0.0;
  float amplitude = 1.0;
  float amplitudes = 0.0;
  float frequency = 1.0;
  float weight = 1.0;
  float result = 0.0;
  for (int i = 0; i <= last; i++) {
    float n = perlin(point * frequency, dimensions);
    if (kind == NOISE_FBM) {
      total += amplitude * n;
    }
    else if (kind == NOISE_MULTIFRACTAL) {
      total *= 1.0 + amplitude * n;
    }
    else if (kind == NOISE_HETERO_TERRAIN) {
      total += amplitude * (n + offset) * (i == 0 ? 1.0 : total);
    }
    else if (kind == NOISE_HYBRID_MULTIFRACTAL) {
      float added = weight > 0.001 ? min(weight, 1.0) * amplitude * (n + offset) : 0.0;
      total += added;
      weight = gain * added;
    }
    else {
      float ridge = weight * (offset - abs(n)) * (offset - abs(n));
      total += amplitude * ridge;
      weight = clamp(gain * ridge, 0.0, 1.0);
    }
    amplitudes += amplitude;
    float so_far = kind == NOISE_FBM && normalizes == 1 ? 0.5 + 0.5 * total / amplitudes : total;
    result = mix(result, so_far, min(detail + 1.0 - float(i), 1.0));
    amplitude *= max(octaves.y, 0.0);
    frequency *= octaves.z;
  }
  return result;
}
