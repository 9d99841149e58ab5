// The gpu module has no storage buffers, so arrays are textures of this width.
#define TABLE_WIDTH 2048

vec4 table_at(sampler2D table, int index)
{
  return texelFetch(table, ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH), 0);
}
