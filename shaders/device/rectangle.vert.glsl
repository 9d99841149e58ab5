// A rectangle of the target.

// Its low and its high corner, in clip space.
uniform vec4 u_rect;
in vec2 a_corner;
out vec2 v_clip;

void main()
{
  v_clip = mix(u_rect.xy, u_rect.zw, a_corner);
  // Depth w / w = 1 is the far plane, which passes a less-or-equal test only where nothing is.
  gl_Position = vec4(v_clip, 0.0, 1.0).xyww;
}
