// The hashes behind Blender's patterns.

uint rotated(uint bits, uint by) { return (bits << by) | (bits >> (32u - by)); }

// A step of the two stages of Jenkins 2006, "lookup3". Each passes the three words on by one place.
uvec3 lookup3_mix(uvec3 w, uint by) { return uvec3(w.y, w.z + w.y, (w.x - w.z) ^ rotated(w.z, by)); }
uvec3 lookup3_final(uvec3 w, uint by) { return uvec3(w.y, w.z, (w.x ^ w.z) - rotated(w.z, by)); }

// Of the first `count` words.
uint lookup3(uvec4 words, int count)
{
  uvec3 w = uvec3(0xdeadbeefu + 4u * uint(count) + 13u);
  w += uvec3(words.x, count > 1 ? words.y : 0u, count > 2 ? words.z : 0u);
  if (count > 3) {
    w = lookup3_mix(lookup3_mix(lookup3_mix(w, 4u), 6u), 8u);
    w = lookup3_mix(lookup3_mix(lookup3_mix(w, 16u), 19u), 4u);
    w.x += words.w;
  }
  w = lookup3_final(lookup3_final(lookup3_final(w.zxy, 14u), 11u), 25u);
  return lookup3_final(lookup3_final(lookup3_final(lookup3_final(w, 16u), 4u), 14u), 24u).z;
}

// From 0 to 1, of the bits of the first `count` numbers.
float random_of(vec4 key, int count)
{
  return float(lookup3(floatBitsToUint(key), count)) / 4294967295.0;
}

// Further numbers come from a key with a 1 or a 2 appended, or else with its parts swapped round.
vec3 random_color_of(vec4 key, int count)
{
  if (count == 4) {
    return vec3(random_of(key, 4), random_of(key.zxwy, 4), random_of(key.wzyx, 4));
  }
  vec4 second = key;
  vec4 third = key;
  second[count] = 1.0;
  third[count] = 2.0;
  return vec3(random_of(key, count), random_of(second, count + 1), random_of(third, count + 1));
}

ivec4 pcg_stirred(ivec4 given, int count)
{
  ivec4 v = given;
  v.x += v.y * (count == 2 ? 1664525 : count == 3 ? v.z : v.w);
  v.y += v.x * (count == 2 ? 1664525 : v.z);
  v.z += v.x * v.y;
  v.w += v.y * v.z;
  return v;
}

// Jarzynski and Olano 2020, "Hash Functions for GPU Rendering", on signed numbers.
vec4 pcg(ivec4 key, int count)
{
  ivec4 v = pcg_stirred(key * 1664525 + 1013904223, count);
  return vec4(pcg_stirred(v ^ (v >> 16), count) & 0x7fffffff) / 2147483647.0;
}
