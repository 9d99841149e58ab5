"""From linear samples to what the screen shows."""
