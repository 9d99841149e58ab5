// What the fragment shaders of meshes share: the material here, and whether it is here at all.

#include "materials/constants.glsl"
#include "state/view.glsl"

#ifdef IMAGES
uniform sampler2D u_image0;
uniform sampler2D u_image1;
uniform sampler2D u_image2;
uniform sampler2D u_image3;
uniform sampler2D u_image4;
uniform int u_image_count;
#define HAS_IMAGES (u_image_count > 0)
#else
#define HAS_IMAGES false
#endif
in vec3 v_position;
in vec3 v_normal;
in vec2 v_uv;
flat in vec4 v_entry;
flat in vec4 v_color_and_role;
flat in float v_handedness;
flat in float v_place;

#define MATERIAL material_at(v_entry.y)
#define LUMINANCE vec3(0.2126, 0.7152, 0.0722)

struct Texels {
  vec2 uv;
  mat4 first_four;
  vec4 fifth;
};

// To be called before any discard, which would spoil the derivatives that choose the mip.
Texels material_texels()
{
  Texels texels;
  texels.uv = v_uv;
  texels.first_four = mat4(1.0);
  texels.fifth = vec4(1.0);
#ifdef IMAGES
  if (HAS_IMAGES) {
    vec3 point = vec3(v_uv, 1.0);
    texels.uv = vec2(dot(MATERIAL.uv_across, point), dot(MATERIAL.uv_upward, point));
    vec2 inset = 0.5 / vec2(textureSize(u_image0, 0));
    vec2 uv = MATERIAL.clamps_uv > 0.0 ? clamp(texels.uv, inset, 1.0 - inset) : texels.uv;
    texels.first_four[0] = texture(u_image0, uv);
    for (int more = 1; more < min(u_image_count, 2); more++) {
      texels.first_four[1] = texture(u_image1, uv);
      texels.first_four[2] = texture(u_image2, uv);
      texels.first_four[3] = texture(u_image3, uv);
      texels.fifth = texture(u_image4, uv);
    }
  }
#endif
  return texels;
}

vec4 image_color(Texels texels, float code)
{
  int slot = int(code) / 16;
  vec4 chosen = vec4(equal(ivec4(slot), ivec4(0, 1, 2, 3)));
  return code < 0.0 ? vec4(1.0) : slot == 4 ? texels.fifth : texels.first_four * chosen;
}

float image_value(Texels texels, float code)
{
  int channel = int(code) % 8;
  vec4 chosen = channel == 4 ? vec4(LUMINANCE, 0.0) : vec4(equal(ivec4(channel), ivec4(0, 1, 2, 3)));
  float value = dot(image_color(texels, code), chosen);
  return code < 0.0 ? 1.0 : int(code) % 16 >= 8 ? 1.0 - value : value;
}

float material_alpha(Texels texels)
{
  float painted = HAS_IMAGES ? image_value(texels, MATERIAL.alpha_image) : 1.0;
  return clamp(MATERIAL.alpha * painted, 0.0, 1.0);
}

// A mirrored object winds the other way.
bool faces_us()
{
  return gl_FrontFacing == (v_handedness > 0.0);
}

bool is_cut_away(Texels texels)
{
  return (MATERIAL.culls_back_faces > 0.0 && !faces_us()) || material_alpha(texels) < MATERIAL.threshold;
}
