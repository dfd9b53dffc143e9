"""Sends a capture's commands to a device, or its stream to a receiver."""
