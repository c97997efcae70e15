"""From a `Request` to a `Solution`."""
