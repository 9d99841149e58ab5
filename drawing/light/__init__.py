"""Light that is fixed in the world: shadow maps, bounced light, and the pictures of probes."""
