"""The passes of a frame. Each is a function of a `Shot` that draws into its canvas."""
