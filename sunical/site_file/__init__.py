"""The site file, `sunical.toml`."""
