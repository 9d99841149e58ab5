uniform ViewRecord u_view;

// A number from 0 to 1 that differs from sample to sample.
#define SAMPLE_OFFSET u_view.pixel.z

float view_depth(vec3 position)
{
  return -(u_view.world_to_view * vec4(position, 1.0)).z;
}

vec3 towards_eye(vec3 position)
{
  return normalize(u_view.eye.xyz - position * u_view.eye.w);
}
