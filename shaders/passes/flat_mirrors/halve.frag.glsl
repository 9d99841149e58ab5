// The picture at half its size.

uniform sampler2D u_picture;
in vec2 v_clip;
out vec4 o_color;

void main()
{
  o_color = textureLod(u_picture, 0.5 + 0.5 * v_clip, 0.0);
}
