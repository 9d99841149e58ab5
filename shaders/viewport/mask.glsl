// From mask.frag.glsl: 1 for a surface of ours, 1 for any surface that we know, its depth, and a
// number that wraps round at 1, and jumps at every kind of edge.
uniform sampler2D u_coverage_mask;
