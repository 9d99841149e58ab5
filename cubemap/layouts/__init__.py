"""How pictures hold a sky: grids of faces, panoramas, and six files found by their names."""
