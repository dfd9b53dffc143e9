"""The inertial navigation system, which fuses odometry and IMU (manual, section 6.5)."""
