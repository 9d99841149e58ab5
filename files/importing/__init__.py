"""From whatever a user points at to a `Sky`."""
