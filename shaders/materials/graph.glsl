// Stands for a material's compiled node graph, whose code takes the place of this file.

#include "materials/material.glsl"
#include "materials/point.glsl"

Material evaluate_graph(Material constants, Point p)
{
  return constants;
}
