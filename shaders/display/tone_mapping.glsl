// From light to what the screen shows, which is still linear.

#include "lib/srgb.glsl"

// x: the value that the soft curve shows as white. y: what a table's input is multiplied by.
uniform vec2 u_tone;

#ifdef TONE_TABLE
// The scene's view transform, in sRGB: a square of red and green for each blue, side by side.
uniform sampler2D u_tone_table;

vec3 tone_mapped(vec3 linear)
{
  float nodes = float(TONE_NODES);
  vec3 shaped = log2(1.0 + float(TONE_TOE) * max(linear * u_tone.y, vec3(0.0))) / float(TONE_STOPS);
  vec3 place = min(shaped, vec3(1.0)) * (nodes - 1.0);
  vec2 extent = vec2(nodes * nodes, nodes);
  vec3 below = textureLod(u_tone_table, (place.xy + 0.5 + vec2(floor(place.z) * nodes, 0.0)) / extent, 0.0).rgb;
  vec3 above = textureLod(u_tone_table, (place.xy + 0.5 + vec2(ceil(place.z) * nodes, 0.0)) / extent, 0.0).rgb;
  return srgb_decoded(min(mix(below, above, fract(place.z)), vec3(1.0)));
}
#else
// Below this, colours are shown as they are.
#define TONE_KNEE 0.5
#define TONE_BLEACH 0.1

// Squeezes the range up to white into the range up to 1, and does nothing when white <= 1.
// The shoulder is the extended curve of Reinhard et al. 2002, "Photographic Tone Reproduction
// for Digital Images", equation 4, which leaves the knee at slope 1.
vec3 tone_mapped(vec3 linear)
{
  if (u_tone.x <= 1.0) {
    return linear;
  }
  // As on film, a sun bleaches to white instead of keeping its strongest channels.
  float brightest = max(linear.r, max(linear.g, linear.b));
  vec3 light = max(linear, vec3(TONE_BLEACH * (brightest - 1.0)));
  float room = 1.0 - TONE_KNEE;
  float top = (u_tone.x - TONE_KNEE) / room;
  vec3 over = max(light - TONE_KNEE, vec3(0.0)) / room;
  return min(light, vec3(TONE_KNEE)) + room * over * (1.0 + over / (top * top)) / (1.0 + over);
}
#endif
