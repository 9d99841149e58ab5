"""Our own copy of a view layer, on the GPU, which follows the original by what has changed."""
