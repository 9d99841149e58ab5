// IEC 61966-2-1.

vec3 srgb_decoded(vec3 encoded)
{
  return mix(encoded / 12.92, pow((encoded + 0.055) / 1.055, vec3(2.4)), step(0.04045, encoded));
}

vec3 srgb_encoded(vec3 linear)
{
  vec3 curved = 1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055;
  return mix(linear * 12.92, curved, step(0.0031308, linear));
}
