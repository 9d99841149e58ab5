"""The parts of the transparent pass: peeling layers, blending them, and glass."""
