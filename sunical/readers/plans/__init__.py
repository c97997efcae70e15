"""Read the user's own plans, from a calendar or a spreadsheet."""
