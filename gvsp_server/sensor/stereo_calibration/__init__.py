"""The camera calibration node and self-calibration (manual, section 6.7)."""
