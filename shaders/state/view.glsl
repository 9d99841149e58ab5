uniform ViewRecord u_view;

#define SAMPLE_NUMBER u_view.sampling.x
// A number from 0 to 1 that differs from sample to sample.
#define SAMPLE_OFFSET u_view.sampling.y
// In pixels. Shifted samples filter the picture too, and so take sharper images.
#define IMAGE_FOOTPRINT u_view.sampling.z

float view_depth(vec3 position)
{
  return -(u_view.world_to_view * vec4(position, 1.0)).z;
}

vec3 towards_eye(vec3 position)
{
  return normalize(u_view.eye.xyz - position * u_view.eye.w);
}
