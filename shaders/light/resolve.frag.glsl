// Turns the sums of the gather passes into the columns that light/grid.glsl reads.

#include "lib/limits.glsl"
#include "light/grid_layout.glsl"

uniform sampler2D u_sky_sums;
uniform sampler2D u_bounce_sums;
uniform sampler2D u_clearances;
out vec4 o_node;

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  int column = texel.x / GRID_WIDTH;
  if (column >= GRID_CLEARANCE) {
    // A corner at the low end of an axis looks up that axis, into its cell.
    int corner = column - GRID_CLEARANCE;
    o_node = vec4(in_column(u_clearances, texel, corner & 1).x,
                  in_column(u_clearances, texel, 2 + ((corner >> 1) & 1)).x,
                  in_column(u_clearances, texel, 4 + (corner >> 2)).x,
                  0.0);
    return;
  }
  vec4 sky = in_column(u_sky_sums, texel, column % 6);
  vec4 bounce = in_column(u_bounce_sums, texel, column % 6);
  vec3 open_sky = u_grid.open_sky[column % 6].rgb;
  float open = dot(sky.rgb, vec3(1.0)) / max(dot(open_sky, vec3(1.0)), 1e-30);
  // One share cannot tell that a window shows a bluer part of the sky, so the difference is added.
  vec3 ambient = bounce.rgb / max(bounce.w, 1e-9) + sky.rgb - open * open_sky;
  vec3 surfaces = bounce.rgb / max(sky.w, 1e-9);
  o_node = clamp(vec4(column < GRID_SURFACES ? ambient : surfaces, min(open, 1.0)), -LARGEST_HALF, LARGEST_HALF);
}
