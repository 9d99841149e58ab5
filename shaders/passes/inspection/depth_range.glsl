// The depth buffer of the engine that the scene is meant for.

// Its near and far plane, and its number of bits.
uniform vec3 u_range;

// How far apart two surfaces must be for it to tell them apart. Engines use 32 bits as a float
// with the far plane at zero, whose steps grow only in proportion to the depth.
float depth_step(float depth)
{
  float fixed_point = depth * depth * (1.0 / u_range.x - 1.0 / u_range.y) * exp2(-u_range.z);
  return u_range.z == 32.0 ? depth * exp2(-23.0) : fixed_point;
}
