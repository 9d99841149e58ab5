// What the two tracers of glass share: passes/glass while the view moves, and passes/rays at rest.

// Light that has faded to this share is not followed further.
#define NEGLIGIBLE 0.01

float largest_of(vec3 v)
{
  return max(v.x, max(v.y, v.z));
}

// The IOR for red, green or blue, which are the bands 0, 1 and 2. As in KHR_materials_dispersion,
// the dispersion is 20 over the Abbe number.
float dispersed_ior(float ior, float dispersion, int band)
{
  return ior + (ior - 1.0) * 0.025 * dispersion * float(band - 1);
}

vec3 band_color(int band)
{
  return vec3(equal(ivec3(band), ivec3(0, 1, 2)));
}

// The Beer-Lambert law.
vec3 transmittance(vec3 absorption, float travel)
{
  return exp(-absorption * travel);
}
