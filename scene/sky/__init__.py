"""What lies behind a scene and lights it: a file, the World, and the choice between them."""
