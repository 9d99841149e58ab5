// The Image and Environment Texture nodes. Blender's textures repeat, and have mip levels.

#include "lib/srgb.glsl"
#include "nodes/geometry.glsl"

#define EXTENSION_REPEAT 0
#define EXTENSION_EXTEND 1
#define EXTENSION_CLIP 2
#define EXTENSION_MIRROR 3
#define INTERPOLATION_LINEAR 0
#define INTERPOLATION_CLOSEST 1

// A jump by a whole picture is a seam of the coordinates, and must not choose the smallest mip.
vec2 without_seam(vec2 change)
{
  return change - sign(change) * step(abs(abs(change) - 1.0), vec2(0.2));
}

// Filters the largest level without the sampler. Mesa's anisotropic filter also acts in
// `textureLod`, and can take minutes where the coordinates jump between pixels, as those of rays do.
vec4 image_at_point(sampler2D picture, vec2 uv)
{
  ivec2 size = textureSize(picture, 0);
  vec2 place = fract(uv) * vec2(size) - 0.5;
  ivec2 before = clamp(ivec2(floor(place)), ivec2(-1), size - 1);
  ivec4 ends = (ivec4(before, before + 1) + size.xyxy) % size.xyxy;
  vec4 lower = mix(texelFetch(picture, ends.xy, 0), texelFetch(picture, ends.zy, 0), fract(place.x));
  vec4 upper = mix(texelFetch(picture, ends.xw, 0), texelFetch(picture, ends.zw, 0), fract(place.x));
  return mix(lower, upper, fract(place.y));
}

// An anisotropic filter divides by the slopes, and some drivers do so even when they are zero.
vec4 image_texels(sampler2D picture, vec2 uv, vec4 slopes)
{
  if (all(equal(slopes, vec4(0.0)))) {
    return image_at_point(picture, uv);
  }
  return textureGrad(picture, uv, slopes.xy, slopes.zw);
}

vec4 image_bilinear(sampler2D picture, vec2 uv, vec4 slopes, int extension)
{
  if (extension == EXTENSION_REPEAT) {
    return image_texels(picture, uv, slopes);
  }
  vec2 texel = 1.0 / vec2(textureSize(picture, 0));
  vec2 folded = extension == EXTENSION_MIRROR ? 1.0 - abs(mod(uv, 2.0) - 1.0) : uv;
  // Far enough in that the filter does not reach round to the other side.
  vec2 inset = min(max(0.5 * texel, vec2(max(length(slopes.xy), length(slopes.zw)))), vec2(0.5));
  vec4 seen = image_texels(picture, clamp(folded, inset, 1.0 - inset), slopes);
  vec2 inside = clamp(min(uv, 1.0 - uv) / texel + 0.5, vec2(0.0), vec2(1.0));
  return extension == EXTENSION_CLIP ? seen * inside.x * inside.y : seen;
}

// A B-spline from four bilinear look-ups (Sigg and Hadwiger 2005, in "GPU Gems 2").
vec4 image_bicubic(sampler2D picture, vec2 uv, vec4 slopes, int extension)
{
  vec2 size = vec2(textureSize(picture, 0));
  vec2 centre = floor(uv * size - 0.5) + 0.5;
  vec2 t = uv * size - centre;
  vec2 s = 1.0 - t;
  vec2 before = s * s * s / 6.0 + (2.0 / 3.0 - t * t * (1.0 - 0.5 * t));
  vec2 first = centre - s * s * s / (6.0 * before);
  vec2 second = centre + 1.0 + t * t * t / (6.0 * (1.0 - before));
  vec4 total = vec4(0.0);
  for (int i = 0; i < 4; i++) {
    vec2 side = vec2(ivec2(i % 2, i / 2));
    vec2 weights = abs(side - before);
    vec2 place = mix(first, second, side) / size;
    total += weights.x * weights.y * image_bilinear(picture, place, slopes, extension);
  }
  return total;
}

vec4 image_filtered(float footprint, sampler2D picture, vec3 uv, int interpolation, int extension)
{
  vec4 changes = vec4(without_seam(dFdx(uv.xy)), without_seam(dFdy(uv.xy)));
  // The pixel beside a ray may have none. The change is then NaN, and so is zero times that.
  vec4 slopes = footprint > 0.0 ? footprint * changes : vec4(0.0);
  if (interpolation == INTERPOLATION_CLOSEST) {
    vec2 size = vec2(textureSize(picture, 0));
    return image_bilinear(picture, (floor(uv.xy * size) + 0.5) / size, vec4(0.0), extension);
  }
  if (interpolation == INTERPOLATION_LINEAR) {
    return image_bilinear(picture, uv.xy, slopes, extension);
  }
  return image_bicubic(picture, uv.xy, slopes, extension);
}

// The mips of an image with `straight_alpha` hold the colour of its clear parts too, often white.
// So where some of it is clear, the samples that are averaged look at the image itself. A draft
// keeps the smooth alpha, and takes the hidden colour out.
vec4 image_at(Point p, sampler2D picture, vec3 uv, int interpolation, int extension, int straight_alpha)
{
  vec4 texel = image_filtered(p.footprint, picture, uv, interpolation, extension);
  if (straight_alpha == 0) {
    return texel;
  }
  vec4 sharp = image_filtered(0.0, picture, uv, interpolation, extension);
  if (texel.a < 0.99) {
    vec3 unmixed = clamp_unit_vector((texel.rgb - sharp.rgb * (1.0 - texel.a)) / max(texel.a, 1e-3));
    vec3 color = sharp.a == 0.0 ? unmixed : sharp.a > 0.99 ? sharp.rgb : texel.rgb;
    texel = SAMPLE_NUMBER > 0.0 ? sharp : vec4(color, texel.a);
  }
  return texel.a > 0.0 ? texel : vec4(0.0);
}

float image_mip(sampler2D picture, vec3 uv)
{
  vec2 texel = uv.xy * vec2(textureSize(picture, 0));
  return log2(max(max(length(dFdx(texel)), length(dFdy(texel))), 1.0));
}

vec3 alpha_kept(vec4 texel) { return texel.rgb; }
// Cycles multiplies the bytes as they are stored.
vec3 alpha_multiplied_encoded(vec4 texel) { return srgb_decoded(srgb_encoded(texel.rgb) * texel.a); }
vec3 alpha_divided(vec4 texel) { return texel.a > 0.0 ? texel.rgb / texel.a : texel.rgb; }

vec3 project_flat(vec3 point) { return point; }

vec3 project_tube(vec3 point)
{
  return vec3(0.5 - math_arctan2(point.x - 0.5, point.y - 0.5, 0.0) / (2.0 * PI), point.z, 0.0);
}

vec3 project_sphere(vec3 point)
{
  return vec3(project_tube(point).x, 0.5 + math_arcsine(unit_or_zero(point - 0.5).z, 0.0, 0.0) / PI, 0.0);
}

vec3 project_equirectangular(vec3 direction) { return project_sphere(0.5 + direction.yxz); }

vec3 project_mirror_ball(vec3 direction)
{
  return vec3(0.5 + 0.5 * unit_or_zero(unit_or_zero(direction) - vec3(0.0, 1.0, 0.0)).xz, 0.0);
}

// The side of a box that faces along `axis`, turned so that it is never seen mirrored.
vec3 project_box(vec3 point, vec3 normal, int axis)
{
  vec2 uv = axis == 0 ? point.yz : axis == 1 ? point.xz : point.yx;
  bool is_flipped = axis == 0 ? normal.x < 0.0 : normal[axis] > 0.0;
  return vec3(is_flipped ? 1.0 - uv.x : uv.x, uv.y, 0.0);
}

// The three sides' shares: one alone in its corner of the triangle of normals, two along an edge.
vec3 box_weights(vec3 normal, float blend)
{
  vec3 n = abs(normal) / dot(abs(normal), vec3(1.0));
  float width = max(blend, 1e-6);
  float limit = 0.5 + 0.5 * width;
  // Each side's share beside the next one alone.
  vec3 pairs = clamp_unit_vector((n / max(n + n.yzx, vec3(1e-9)) - 0.5) / width + 0.5);
  int least = n.x <= min(n.y, n.z) ? 0 : n.y <= n.z ? 1 : 2;
  vec3 weights = vec3(0.0);
  weights[(least + 1) % 3] = pairs[(least + 1) % 3];
  weights[(least + 2) % 3] = 1.0 - pairs[(least + 1) % 3];
  bool has_two = n[least] < (1.0 - limit) * (1.0 - n[least]) || largest(weights) == 1.0;
  return has_two ? weights : ((2.0 - limit) * n + limit - 1.0) / width;
}

vec4 box_blend(vec4 x_side, vec4 y_side, vec4 z_side, vec3 weights)
{
  return x_side * weights.x + y_side * weights.y + z_side * weights.z;
}
