// Lights both sides of one depth layer from the cache, as matte or mirroring surfaces.

#include "environment/skies.glsl"
#include "light/grid.glsl"
#include "light/shadows.glsl"
#include "materials/lamps.glsl"

// The same block as light/bundles.glsl has, whose texture is being drawn.
uniform BundleRecord u_bundles;
uniform sampler2D u_normals;
uniform sampler2D u_albedos;
uniform sampler2D u_emissions;
out vec4 o_layer;

// A mirror's sky is blurred by this much, since few directions have to stand for all of it.
#define MIRROR_ROUGHNESS 0.4
// The ground is matte, so only its broad colours count.
#define GROUND_ROUGHNESS 0.5

vec3 radiance_of(vec3 position, vec3 N, vec3 ray, vec4 albedo, int unlinked)
{
  vec4 ambient = without_own_plane(grid_at(position, N, -ray, N, GRID_AMBIENT), N, N);
  vec3 sky = sky_along(N, 1.0);
  vec3 sun = min(u_shadows.sources[0].light.rgb * max(dot(N, towards_source(0)), 0.0) / PI, sky);
  vec3 bounced = max(ambient.rgb, vec3(0.0));
  vec3 matte = (sky - sun) * ambient.a + sun * visibility(0, position, N) + bounced;
  // Without this test Mesa's software Vulkan crashes in the loop when there are no lamps.
  if (LAMP_COUNT > 0) {
    for (int i = 0; i < LAMP_COUNT; i++) {
      Arrival arrival = arrival_of(i, position);
      matte += lamp_factors(i, unlinked).x * arrival.irradiance * max(dot(N, arrival.L), 0.0) / PI * visibility(MOST_SKY_SOURCES + i, position, N);
    }
  }
  vec3 mirrored = sky_along(reflect(ray, N), MIRROR_ROUGHNESS) * ambient.a + bounced;
  return albedo.rgb * mix(matte, mirrored, albedo.a);
}

void main()
{
  ivec2 size = textureSize(u_normals, 0);
  ivec2 texel = ivec2(gl_FragCoord.xy) % size;
  vec4 normal = texelFetch(u_normals, texel, 0);
  o_layer = vec4(0.0, 0.0, 0.0, normal.w);
  if (normal.w >= SKY_DEPTH) {
    return;
  }
  int tile = int(u_bundles.counts.z);
  int side = texel.x / tile;
  vec4 sphere = u_bundles.spheres[texel.y / tile];
  vec2 across = (2.0 * (vec2(texel % tile) + 0.5) / float(tile) - 1.0) * sphere.w;
  vec3 local = across.x * side_direction((side / 2 * 2 + 2) % 6) + across.y * side_direction((side / 2 * 2 + 4) % 6);
  vec3 position = sphere.xyz + (vec4(local + normal.w * side_direction(side), 0.0) * u_bundles.world_to_axes).xyz;
  float facing_middle = int(gl_FragCoord.x) < size.x ? 1.0 : -1.0;
  vec3 ray = (vec4(side_direction(side), 0.0) * u_bundles.world_to_axes).xyz * facing_middle;
  vec4 emission = texelFetch(u_emissions, texel, 0);
  float front = dot(normal.xyz, ray) < 0.0 ? 1.0 : -1.0;
  vec3 light = radiance_of(position, normal.xyz * front, ray, texelFetch(u_albedos, texel, 0), int(emission.w));
  vec3 ground = sky_along(position - vec3(0.0, 0.0, u_sky.faces.z), GROUND_ROUGHNESS);
  o_layer.rgb = front * max(emission.w < 0.0 ? ground : light + emission.rgb, vec3(1e-20));
}
