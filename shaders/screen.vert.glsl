// One triangle that covers the target.

in vec2 a_corner;
out vec2 v_clip;

void main()
{
  v_clip = a_corner;
  // Depth w / w = 1 is the far plane, which passes a less-or-equal test only where nothing is.
  gl_Position = vec4(a_corner, 0.0, 1.0).xyww;
}
