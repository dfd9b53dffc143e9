"""Runs the device with everything on, among clients that get killed, and holds its use of the host to be flat."""
