// What one sample shows besides its light.

#include "denoising/demodulation.glsl"
#include "materials/fragment.glsl"

// 1 or -1: the half of the samples that this one belongs to.
uniform float u_sign;

// w: the brightness of the sample's light, with that sign.
out vec4 o_color;
// The normal in the view's space, and the depth.
out vec4 o_shape;

void main()
{
  Material m = material_here();
  if (is_cut_away(m) && m.shading != SHADING_GLASS) {
    discard;
  }
  vec3 color = mix(mix(m.base_color, m.glass_color, m.transmission), m.metal_color, m.metallic) + m.emission;
  color = m.catcher > 0.0 ? behind_pixel() : color;
  o_color = vec4(within_half(max(color, vec3(0.0))), 0.0);
  o_color.w = u_sign * min(brightness(light_alone(o_color.rgb)), LARGEST_HALF);
  // What a mirror or glass shows changes with the least turn of its normal.
  float sharpness = 1.0 + 5.0 * max(m.metallic, m.transmission) * (1.0 - smoothstep(0.0, 0.35, m.roughness));
  o_shape = vec4((u_view.world_to_view * vec4(m.normal, 0.0)).xyz * sharpness, min(view_depth(v_position), LARGEST_HALF));
}
