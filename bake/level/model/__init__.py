"""The scene as a .glb file: a disposable copy of what a render shows, with its materials baked."""
