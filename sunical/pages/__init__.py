"""What each HTML template is given."""
