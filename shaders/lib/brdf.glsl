#define PI 3.14159265

// Walter et al. 2007, "Microfacet Models for Refraction through Rough Surfaces".
float D_GGX(float NoH, float alpha)
{
  float root = NoH * NoH * (alpha * alpha - 1.0) + 1.0;
  return alpha * alpha / (PI * root * root);
}

// The same with a width along x and one along y, for a facet's normal in the tangent frame.
float D_GGX_anisotropic(vec3 H, vec2 alpha)
{
  vec3 scaled = vec3(H.xy / alpha, H.z);
  return 1.0 / (PI * alpha.x * alpha.y * dot(scaled, scaled) * dot(scaled, scaled));
}

// Heitz 2014, "Understanding the Masking-Shadowing Function in Microfacet-Based BRDFs".
float V_SmithGGX(float NoV, float NoL, float alpha)
{
  float a2 = alpha * alpha;
  return 0.5 / (NoL * sqrt(mix(NoV * NoV, 1.0, a2)) + NoV * sqrt(mix(NoL * NoL, 1.0, a2)));
}

// Fresnel's equations for unpolarised light. `eta` is the far side's IOR over the near side's.
float F_dielectric(float cosine, float eta)
{
  float g2 = eta * eta - 1.0 + cosine * cosine;
  if (g2 <= 0.0) {
    return 1.0;
  }
  float g = sqrt(g2);
  float s = (g - cosine) / (g + cosine);
  float p = (cosine * (g + cosine) - 1.0) / (cosine * (g - cosine) + 1.0);
  return 0.5 * s * s * (1.0 + p * p);
}

// The share of facets that are not hidden from a direction (Smith 1967).
float G1_GGX(float cosine, float alpha)
{
  return 2.0 * cosine / (cosine + sqrt(mix(cosine * cosine, 1.0, alpha * alpha)) + 1e-9);
}

// A facet's normal about +Z, as likely as V sees it, for a point of the unit disc. Dupuy and
// Benyoub 2023, "Sampling Visible GGX Normals with Spherical Caps".
vec3 sample_vndf(vec3 V, vec2 alpha, vec2 disc)
{
  vec3 stretched = normalize(vec3(V.xy * alpha, V.z));
  float height = 1.0 - dot(disc, disc) * (1.0 + stretched.z);
  vec3 facet = stretched + vec3(normalize(disc) * sqrt(max(1.0 - height * height, 0.0)), height);
  return normalize(vec3(facet.xy * alpha, facet.z));
}

// About N, with V between its x and its z.
mat3 tangent_frame(vec3 N, vec3 V)
{
  vec3 sideways = cross(N, V);
  vec3 any_other = abs(N.z) < 0.9 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0);
  vec3 B = normalize(dot(sideways, sideways) > 1e-8 ? sideways : cross(N, any_other));
  return mat3(cross(B, N), B, N);
}

// The i-th of `count` points that cover the unit disc evenly (Vogel 1979), turned by `turn`.
vec2 spiral_point(int i, int count, float turn)
{
  float angle = 2.3999632 * float(i) + 2.0 * PI * turn;
  return sqrt((float(i) + 0.5) / float(count)) * vec2(cos(angle), sin(angle));
}
