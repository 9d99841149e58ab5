// From blue at 0 through cyan, green and yellow to red at 1.
vec3 heat(float share)
{
  float x = 4.0 * clamp(share, 0.0, 1.0);
  return clamp(vec3(x - 2.0, min(x, 4.0 - x), 2.0 - x), 0.0, 1.0);
}
