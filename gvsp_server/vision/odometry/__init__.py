"""Stereo visual odometry with keyframes (manual, section 6.4)."""
