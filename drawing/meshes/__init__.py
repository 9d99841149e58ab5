"""One mesh on the GPU: its buffers, its coarser forms, and its tree for rays."""
