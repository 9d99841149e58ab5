// A World's node graph on a row of faces, each inside a border of one texel, in Rec.709.

#include "lib/atlas.glsl"
#include "lib/limits.glsl"
// The only attribute that a World has is Generated, which is the direction.
#define GRAPH_ATTRIBUTE(slot, interpolated) vec4(given.position, 1.0)
#include "materials/graph.glsl"

uniform int u_size;
// Along each side of a texel.
uniform int u_taps;
uniform mat4 u_to_rec709;
out vec4 o_color;

void main()
{
  int pitch = u_size + 2;
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec2 texel = vec2(ivec2(pixel.x % pitch, pixel.y) - 1);
  vec3 total = vec3(0.0);
  for (int i = 0; i < u_taps * u_taps; i++) {
    vec2 place = texel + (vec2(ivec2(i % u_taps, i / u_taps)) + 0.5) / float(u_taps);
    vec3 in_cube = normalize(face_direction(pixel.x / pitch, 2.0 * place / float(u_size) - 1.0));
    // The frame NATIVE of cubemap/frames.py.
    vec3 direction = vec3(-in_cube.x, -in_cube.z, in_cube.y);
    Point p = seen_head_on(direction, -direction, vec2(0.0), 1.0 / float(u_taps));
    total += max(evaluate_graph(material_at(0.0), p).emission, vec3(0.0));
  }
  o_color = clamp(u_to_rec709 * vec4(total / float(u_taps * u_taps), 1.0), 0.0, LARGEST_HALF);
}
