"""Hand-eye calibration (manual, section 6.8)."""
