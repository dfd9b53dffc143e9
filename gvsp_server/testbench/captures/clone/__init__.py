"""Turns a capture into a live camera."""
