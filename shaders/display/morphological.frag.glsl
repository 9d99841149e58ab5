// Anti-aliasing from one frame. A jagged edge is a flight of stairs: from the length of the stair
// that a pixel lies on follows how much of it the true edge cuts off (Reshetov 2009,
// "Morphological Antialiasing"; the search between two rows is from Lottes 2009, "FXAA").

uniform sampler2D u_picture;
out vec4 o_color;

#define LEAST_CONTRAST 0.06
#define LONGEST_STAIR 24

vec4 color_at(ivec2 offset)
{
  ivec2 last = textureSize(u_picture, 0) - 1;
  return texelFetch(u_picture, clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), last), 0);
}

// Alpha counts, so that a silhouette is an edge whatever lies behind it.
float tone_at(ivec2 offset)
{
  vec4 color = color_at(offset);
  return sqrt(clamp(dot(color.rgb, vec3(0.3, 0.6, 0.1)), 0.0, 1.0)) + 2.0 * color.a;
}

// How far the stair runs on, and 1 if the other side then crosses into our row, or else 0.
vec2 stair_end(ivec2 along, ivec2 across, float own, float other)
{
  float middle = 0.5 * (own + other);
  float scale = 1.0 / (other - own);
  for (int i = 1; i <= LONGEST_STAIR; i++) {
    float shift = (0.5 * (tone_at(i * along) + tone_at(i * along + across)) - middle) * scale;
    if (abs(shift) > 0.25) {
      return vec2(float(i) - 0.5, step(0.0, shift));
    }
  }
  return vec2(float(LONGEST_STAIR), 0.0);
}

void main()
{
  o_color = color_at(ivec2(0));
  float own = tone_at(ivec2(0));
  // To the right, to the left, above and below.
  vec4 beside = vec4(
      tone_at(ivec2(1, 0)), tone_at(ivec2(-1, 0)), tone_at(ivec2(0, 1)), tone_at(ivec2(0, -1)));
  vec4 steps = abs(beside - own);
  if (max(max(steps.x, steps.y), max(steps.z, steps.w)) < LEAST_CONTRAST) {
    return;
  }
  float rising = tone_at(ivec2(1, 1)) - tone_at(ivec2(-1, -1));
  float falling = tone_at(ivec2(1, -1)) - tone_at(ivec2(-1, 1));
  // The diagonal neighbours decide at a stair's corner, which has an edge on two sides.
  bool is_level = steps.z + steps.w + 0.5 * abs(rising - falling) >=
                  steps.x + steps.y + 0.5 * abs(rising + falling);
  vec2 pair = is_level ? beside.zw : beside.xy;
  bool is_first = abs(pair.x - own) >= abs(pair.y - own);
  float other = is_first ? pair.x : pair.y;
  if (abs(other - own) < LEAST_CONTRAST) {
    return;
  }
  ivec2 along = is_level ? ivec2(1, 0) : ivec2(0, 1);
  ivec2 across = is_first ? along.yx : -along.yx;
  vec2 ahead = stair_end(along, across, own, other);
  vec2 behind = stair_end(-along, across, own, other);
  vec2 nearer = ahead.x < behind.x ? ahead : behind;
  float cut_off = nearer.y * (0.5 - nearer.x / (ahead.x + behind.x));
  o_color = mix(o_color, color_at(across), cut_off);
}
