// Empties a part of a shadow atlas, since a clear takes the whole of it.

out vec4 o_depth;

void main()
{
  o_depth = vec4(SKY_DEPTH);
}
