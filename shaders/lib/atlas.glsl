// A chain of cubes in one 2D texture, since a GPUTexture has only one mip level. Each level is a
// row of six faces, each inside a border of one texel. Sizes halve until they reach `smallest`.

// The direction through a point of a face, by the table in cubemap/faces.py.
vec3 face_direction(int face, vec2 ab)
{
  float side = face % 2 == 0 ? 1.0 : -1.0;
  if (face < 2) {
    return vec3(side, -ab.y, -side * ab.x);
  }
  return face < 4 ? vec3(ab.x, side, side * ab.y) : vec3(side * ab.x, -ab.y, side);
}

// The reverse: the point from 0 to 1, and the face.
vec3 face_point(vec3 direction)
{
  vec3 reach = abs(direction);
  vec3 side = sign(direction);
  vec4 found = vec4(side.z * direction.x, -direction.y, reach.z, 4.5 - 0.5 * side.z);
  if (reach.x >= max(reach.y, reach.z)) {
    found = vec4(-side.x * direction.z, -direction.y, reach.x, 0.5 - 0.5 * side.x);
  }
  else if (reach.y >= reach.z) {
    found = vec4(direction.x, side.y * direction.z, reach.y, 2.5 - 0.5 * side.y);
  }
  return vec3(0.5 + 0.5 * found.xy / found.z, found.w);
}

// `chain` holds the first texel of a chain, and the size of its largest faces.
vec4 atlas_row(sampler2D atlas, vec3 chain, vec3 point, float row, float smallest)
{
  float halvings = min(row, log2(chain.z / smallest));
  float side = chain.z * exp2(-halvings);
  float top = 2.0 * (chain.z - side) + (row - halvings) * side + 2.0 * row;
  vec2 texel = chain.xy + vec2(point.z * (side + 2.0), top) + 1.0 + point.xy * side;
  return textureLod(atlas, texel / vec2(textureSize(atlas, 0)), 0.0);
}

// The `chain` of an atlas that holds only one.
vec3 only_chain(sampler2D atlas)
{
  return vec3(0.0, 0.0, float(textureSize(atlas, 0).x) / 6.0 - 2.0);
}

vec3 atlas_at(sampler2D atlas, vec3 chain, vec3 direction, float lod)
{
  vec3 point = face_point(direction);
  return mix(atlas_row(atlas, chain, point, floor(lod), float(SMALLEST_LEVEL)),
             atlas_row(atlas, chain, point, ceil(lod), float(SMALLEST_LEVEL)),
             fract(lod)).rgb;
}
