"""Checks and renews the calibration of a stereo rig: from a grid, or from the rows of any scene."""
