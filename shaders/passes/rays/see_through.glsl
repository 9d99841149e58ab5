#include "environment/skies.glsl"

// Whether a ray that has only been refracted is to leave the picture clear, if it meets nothing.
bool is_see_through(float reflections)
{
  return IS_CUT_OUT && reflections == 0.5;
}
