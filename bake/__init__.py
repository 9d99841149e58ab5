"""Scene to Cubemap to files."""
