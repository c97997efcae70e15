"""An observer's solved days and local time, and which day an instant belongs to."""
