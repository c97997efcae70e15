"""From an `Edition` to a file."""
