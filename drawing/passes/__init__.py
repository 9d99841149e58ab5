"""The passes of the pipeline, one in each module."""
