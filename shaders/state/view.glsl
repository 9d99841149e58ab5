uniform ViewRecord u_view;

float view_depth(vec3 position)
{
  return -(u_view.world_to_view * vec4(position, 1.0)).z;
}

vec3 towards_eye(vec3 position)
{
  return normalize(u_view.eye.xyz - position * u_view.eye.w);
}
