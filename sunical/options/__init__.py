"""Options as people type them, from any source. They end in a `Request`."""
