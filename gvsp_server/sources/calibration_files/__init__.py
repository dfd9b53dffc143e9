"""Reads stereo calibrations: files become text, text becomes named entries, and entries become a rig."""
