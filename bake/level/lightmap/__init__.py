"""A level's diffuse light, baked by Cycles into one picture."""
