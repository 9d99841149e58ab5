"""Baking on a render farm: a .blend file whose frames are the faces, and the way back."""
