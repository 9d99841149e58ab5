// Draws a picture into a rectangle of any size.

uniform sampler2D u_picture;
// Its corner and its size, in the target's texels.
uniform vec4 u_place;
out vec4 o_color;

void main()
{
  float mip = max(log2(float(textureSize(u_picture, 0).x) / u_place.z), 0.0);
  o_color = textureLod(u_picture, (gl_FragCoord.xy - u_place.xy) / u_place.zw, mip);
}
