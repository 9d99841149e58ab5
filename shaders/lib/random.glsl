// Three numbers that fill a cube evenly as `number` counts up (Roberts 2018), from a start that
// differs for each pixel and each `stream`.
vec3 quasi_random(ivec2 pixel, int stream, float number)
{
  // Jarzynski and Olano 2020, "Hash Functions for GPU Rendering": pcg3d.
  uvec3 v = uvec3(ivec3(pixel, stream)) * 1664525u + 1013904223u;
  for (int i = 0; i < 2; i++) {
    v.x += v.y * v.z;
    v.y += v.z * v.x;
    v.z += v.x * v.y;
    v ^= i == 0 ? v >> 16u : uvec3(0u);
  }
  // With equal steps, two streams would agree in some pixels for every number.
  vec4 steps = vec4(0.3027756, 0.618034, 0.4142136, 0.7320508);
  return fract(vec3(v >> 8u) / 16777216.0 + number * vec3(0.7548777, 0.5698403, steps[stream % 4]));
}
