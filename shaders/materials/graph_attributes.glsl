// Stands for the vertex attributes of a material's node graph, whose code takes its place.

void pass_attributes() {}
