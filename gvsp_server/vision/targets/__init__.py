"""Calibration targets, and how they are found in images."""
