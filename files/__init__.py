"""Cubemaps to and from disk."""
