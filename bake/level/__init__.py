"""A level for an engine: its probes as a set, its sky, and its scene as glTF."""
