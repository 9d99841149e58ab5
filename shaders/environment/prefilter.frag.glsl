// One row of six GGX-filtered faces. The twin of `filtered` in cubemap/filtering/ggx.py.

#include "lib/atlas.glsl"
#include "lib/limits.glsl"
#include "lib/table.glsl"

uniform sampler2D u_pyramid;
uniform sampler2D u_taps;
// A direction and a power for each.
uniform sampler2D u_suns;
uniform ivec2 u_counts;
// Alpha squared, and the lobe's integral.
uniform vec2 u_lobe;
// The row's first texel line, and the size of its faces without their borders.
uniform vec2 u_row;
out vec4 o_color;

vec3 sampled(vec3 N)
{
  vec3 T = normalize(vec3(N.z + 1e-9 * N.y, 0.0, -N.x));
  vec3 B = cross(N, T);
  vec4 total = vec4(0.0);
  for (int i = 0; i < u_counts.x; i++) {
    vec4 tap = table_at(u_taps, i);
    vec3 point = face_point(tap.x * T + tap.y * B + tap.z * N);
    total += tap.z * vec4(atlas_row(u_pyramid, only_chain(u_pyramid), point, tap.w, 1.0).rgb, 1.0);
  }
  return total.rgb / total.a;
}

vec3 summed_suns(vec3 N)
{
  vec3 total = vec3(0.0);
  for (int i = 0; i < u_counts.y; i++) {
    // The chord keeps the digits that 1 - cosine would lose.
    vec3 chord = N - table_at(u_suns, 2 * i).xyz;
    float sin2_half = 0.25 * dot(chord, chord);
    float root = mix(u_lobe.x, 1.0, sin2_half);
    total += table_at(u_suns, 2 * i + 1).rgb * max(1.0 - 2.0 * sin2_half, 0.0) / (root * root);
  }
  return total / u_lobe.y;
}

void main()
{
  float pitch = u_row.y + 2.0;
  float face = floor(gl_FragCoord.x / pitch);
  vec2 texel = gl_FragCoord.xy - vec2(face * pitch, u_row.x) - 1.0;
  vec3 N = normalize(face_direction(int(face), 2.0 * texel / u_row.y - 1.0));
  o_color = vec4(min(sampled(N) + summed_suns(N), vec3(LARGEST_HALF)), 1.0);
}
