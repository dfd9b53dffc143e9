"""A private network with cameras on it, for any user."""
