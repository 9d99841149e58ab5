// Reads an array of `vec4`s that lies in a texture.
vec4 table_at(sampler2D table, int index)
{
  return texelFetch(table, ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH), 0);
}
