// Where the nodes of drawing/light/irradiance_grid.py lie, in the world and in its textures.

uniform GridRecord u_grid;

#define GRID_CASCADES int(u_grid.counts.x)

ivec2 grid_texel(int cascade, ivec3 node, int column)
{
  ivec3 nodes = ivec3(u_grid.cascades[cascade].nodes.xyz);
  int index = node.x + nodes.x * (node.y + nodes.y * node.z);
  return ivec2(index % GRID_WIDTH + column * GRID_WIDTH, index / GRID_WIDTH + cascade * GRID_ROWS);
}

// What one of the columns of a texture has for the node of a texel.
vec4 in_column(sampler2D nodes, ivec2 texel, int column)
{
  return texelFetch(nodes, ivec2(texel.x % GRID_WIDTH + column * GRID_WIDTH, texel.y), 0);
}

// The reverse of `grid_texel`: the node of a texel.
ivec3 node_at(ivec2 texel)
{
  ivec3 nodes = ivec3(u_grid.cascades[texel.y / GRID_ROWS].nodes.xyz);
  int index = texel.x % GRID_WIDTH + texel.y % GRID_ROWS * GRID_WIDTH;
  return ivec3(index % nodes.x, index / nodes.x % nodes.y, index / (nodes.x * nodes.y));
}

// That node's place in the world, and the distance to the next.
vec4 node_of(ivec2 texel)
{
  vec4 origin = u_grid.cascades[texel.y / GRID_ROWS].origin;
  return vec4(origin.xyz + vec3(node_at(texel)) * origin.w, origin.w);
}
