"""The passes of a frame. Each module's shaders are in the folder of its name in shaders/passes."""
