"""A site's list of places."""
