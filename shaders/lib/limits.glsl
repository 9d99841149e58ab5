// The most that a half float holds: infinity would turn into NaN when blended.
#define LARGEST_HALF 65504.0

// Light that may be negative, as a half float can hold it. NaN becomes zero, where a clamp would
// make it the lowest value and so blacken any mean. Fast maths may do away with `isnan`.
vec3 within_half(vec3 light)
{
  ivec3 bits = floatBitsToInt(light);
  ivec3 is_number = ivec3(lessThanEqual(bits & 0x7fffffff, ivec3(0x7f800000)));
  return clamp(intBitsToFloat(bits * is_number), -LARGEST_HALF, LARGEST_HALF);
}
