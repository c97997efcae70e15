"""The values that one step hands to the next."""
