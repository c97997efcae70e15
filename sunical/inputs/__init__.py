"""What people type, and how to tell them what is wrong with it."""
