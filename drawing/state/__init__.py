"""What a frame is drawn from besides the scene: the view, the settings and the lighting."""
