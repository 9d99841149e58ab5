// What shadow maps and ray bundles share. Both look along the six sides of a cube, which are
// numbered +X, -X, +Y, -Y, +Z, -Z as in drawing/light/maps.py.

// A vector in the space of the view that looks along `side`.
vec3 seen_along(int side, vec3 v)
{
  vec3 turned = side < 2 ? v.yzx : side < 4 ? v.zxy : v;
  return vec3(turned.xy, side % 2 == 0 ? -turned.z : turned.z);
}

vec3 side_direction(int side)
{
  return vec3(equal(ivec3(side / 2), ivec3(0, 1, 2))) * (side % 2 == 0 ? 1.0 : -1.0);
}

// The finest cascade that holds a point, or the last.
int cascade_of(vec4 first, vec4 second, int count, vec3 position)
{
  int found = distance(position, first.xyz) < first.w ? 0 : distance(position, second.xyz) < second.w ? 1 : 2;
  return min(found, count - 1);
}

// Whether something at `offset` from a point is above the point's plane. A surface never is above
// itself, at any slant, so this needs next to no bias. The first term keeps curved meshes free
// of acne, and the second allows a quarter of a degree for the error of the normal.
bool is_above_plane(vec3 offset, vec3 normal, float texel_width)
{
  return dot(offset, normal) > 0.15 * texel_width + 0.004 * length(offset);
}
