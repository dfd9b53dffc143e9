"""A package, so that its browser and camera end with its last test."""
