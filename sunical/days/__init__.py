"""Which day an instant belongs to, and when each event of a feed occurs."""
