// What the Object Info and Attribute nodes know of an instance: see drawing/scene/items.py.

#include "lib/table.glsl"
#include "materials/point.glsl"

uniform sampler2D u_object_info;

vec4 object_info(Point p, float slot) { return table_at(u_object_info, INFO_TEXELS * p.instance + int(slot)); }
