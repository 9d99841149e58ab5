// Changes single texels, since the gpu module cannot upload part of a texture.

in vec2 a_clip;
in vec4 a_value;
flat out vec4 v_value;

void main()
{
  v_value = a_value;
  gl_Position = vec4(a_clip, 0.0, 1.0);
}
