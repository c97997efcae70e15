"""From a `Schedule` to a file: one module for each format."""
