// The lines that fit one block. The twin of cubemap/containers/blocks/lines.py.

#include "lib/table.glsl"

// Sixteen texels for each block.
uniform sampler2D u_blocks;
// x: a bit for each texel of a partition's second part.
uniform sampler2D u_partitions;
uniform int u_partition_count;
// The two ends of the single line, and of the first and the second part's. w: the partition.
out vec4 o_end0;
out vec4 o_end1;
out vec4 o_end2;
out vec4 o_end3;
out vec4 o_end4;
out vec4 o_end5;

#define STEP_LOSS (1.0 / 64.0)
#define REFINEMENTS 2
#define ALL_TEXELS 65535

struct Block {
  vec3 texels[16];
};

struct Line {
  vec3 start;
  vec3 span;
};

// The sums of each product of r, g, b and 1. So the last column has the texels' sum and their count.
mat4 moments_of(Block block, int members)
{
  mat4 moments = mat4(0.0);
  for (int i = 0; i < 16; i++) {
    vec4 texel = vec4(block.texels[i], 1.0) * float((members >> i) & 1);
    moments += mat4(texel * texel.r, texel * texel.g, texel * texel.b, texel * texel.a);
  }
  return moments;
}

// xyz: the main axis. w: the error that a line along it leaves.
vec4 main_axis(mat4 m)
{
  // rr gg bb, and rg gb br.
  vec3 squares = vec3(m[0].r, m[1].g, m[2].b) - m[3].rgb * m[3].rgb / m[3].a;
  vec3 products = vec3(m[0].g, m[1].b, m[2].r) - m[3].rgb * m[3].gbr / m[3].a;
  vec3 unit = vec3(1.0, 0.9, 0.7);
  vec3 axis = squares * unit + products * unit.gbr + products.brg * unit.brg;
  for (int i = 0; i < 3; i++) {
    unit = axis * inversesqrt(dot(axis, axis) + 1e-20);
    axis = squares * unit + products * unit.gbr + products.brg * unit.brg;
  }
  return vec4(unit, dot(squares, vec3(1.0)) - (1.0 - STEP_LOSS) * dot(axis, unit));
}

int best_partition(Block block)
{
  mat4 whole = moments_of(block, ALL_TEXELS);
  float least = 1e30;
  int best = 0;
  for (int i = 0; i < u_partition_count; i++) {
    mat4 second = moments_of(block, int(table_at(u_partitions, i).x));
    float cost = main_axis(whole - second).w + main_axis(second).w;
    best = cost < least ? i : best;
    least = min(cost, least);
  }
  return best;
}

Line line_of(Block block, int members, float steps)
{
  mat4 m = moments_of(block, members);
  float count = m[3].a;
  vec3 mean = m[3].rgb / count;
  vec3 axis = main_axis(m).xyz;
  vec2 reach = vec2(0.0);
  for (int i = 0; i < 16; i++) {
    float along = dot(block.texels[i] - mean, axis) * float((members >> i) & 1);
    reach = vec2(min(reach.x, along), max(reach.y, along));
  }
  Line line;
  line.start = mean + axis * reach.x;
  line.span = axis * (reach.y - reach.x);
  for (int turn = 0; turn < REFINEMENTS; turn++) {
    vec3 scaled = line.span / max(dot(line.span, line.span), 1e-9);
    vec2 sums = vec2(0.0);
    vec3 weighted = vec3(0.0);
    for (int i = 0; i < 16; i++) {
      float place = round(clamp(dot(block.texels[i] - line.start, scaled), 0.0, 1.0) * (steps - 1.0));
      place *= float((members >> i) & 1) / (steps - 1.0);
      sums += vec2(place, place * place);
      weighted += place * (block.texels[i] - mean);
    }
    float spread = sums.y - sums.x * sums.x / count;
    line.span = spread > 1e-4 ? weighted / spread : vec3(0.0);
    line.start = mean - line.span * sums.x / count;
  }
  return line;
}

void main()
{
  int first = TABLE_WIDTH * int(gl_FragCoord.y) + 16 * int(gl_FragCoord.x);
  Block block;
  // About a texel of the block, so that the squares keep their digits.
  vec3 origin = table_at(u_blocks, first + 5).rgb;
  for (int i = 0; i < 16; i++) {
    block.texels[i] = table_at(u_blocks, first + i).rgb - origin;
  }
  int best = best_partition(block);
  int second = int(table_at(u_partitions, best).x);
  Line single = line_of(block, ALL_TEXELS, 16.0);
  Line one = line_of(block, ALL_TEXELS - second, 8.0);
  Line other = line_of(block, second, 8.0);
  o_end0 = vec4(origin + single.start, float(best));
  o_end1 = vec4(origin + single.start + single.span, 0.0);
  o_end2 = vec4(origin + one.start, 0.0);
  o_end3 = vec4(origin + one.start + one.span, 0.0);
  o_end4 = vec4(origin + other.start, 0.0);
  o_end5 = vec4(origin + other.start + other.span, 0.0);
}
