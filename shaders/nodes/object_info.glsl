// The Object Info node's random number, index and alpha: see drawing/scene/instances.py.

#include "lib/table.glsl"
#include "materials/point.glsl"

uniform sampler2D u_object_info;

vec4 object_info(Point p) { return table_at(u_object_info, p.instance); }
