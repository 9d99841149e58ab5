"""Encoders for BC6H and BC7, as the Khronos Data Format Specification defines them.

Both store a block of 4 x 4 texels as one or two lines through colour space, and each texel's place
on its line. `lines` searches for the lines, which is most of the work and has a twin on the GPU.
`bc6h` and `bc7` round them to each mode that they know, and keep the best.
"""
