"""From a `Cubemap` to the files that an engine wants."""
