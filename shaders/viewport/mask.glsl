// From mask.frag.glsl: 1 for a surface of ours, 1 for any surface that we know, and its depth.
uniform sampler2D u_coverage_mask;
