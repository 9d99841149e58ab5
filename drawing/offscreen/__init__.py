"""Drawing without a viewport: saved pictures and Preview bakes."""
