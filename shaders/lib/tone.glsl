// Below this, colours are shown as they are.
#define TONE_KNEE 0.5
#define TONE_BLEACH 0.1

// Squeezes the range up to `white` into the range up to 1, and does nothing when white <= 1.
// The shoulder is the extended curve of Reinhard et al. 2002, "Photographic Tone Reproduction
// for Digital Images", equation 4, which leaves the knee at slope 1.
vec3 tone_mapped(vec3 linear, float white)
{
  if (white <= 1.0) {
    return linear;
  }
  // As on film, a sun bleaches to white instead of keeping its strongest channels.
  float brightest = max(linear.r, max(linear.g, linear.b));
  vec3 light = max(linear, vec3(TONE_BLEACH * (brightest - 1.0)));
  float room = 1.0 - TONE_KNEE;
  float top = (white - TONE_KNEE) / room;
  vec3 over = max(light - TONE_KNEE, vec3(0.0)) / room;
  return min(light, vec3(TONE_KNEE)) + room * over * (1.0 + over / (top * top)) / (1.0 + over);
}
