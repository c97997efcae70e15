"""The files that users give us, as they really save them."""
