// From mask.frag.glsl. x: 1 for a surface of ours. y and w: 1 for any surface that we know. z: its
// depth. In a shaded picture y is a tag, which wraps from 1 to 0.5 and jumps at every kind of edge.
uniform sampler2D u_coverage_mask;
