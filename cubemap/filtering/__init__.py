"""Resampling a cubemap, and blurring it into lighting maps."""
