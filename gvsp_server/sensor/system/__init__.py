"""What outlasts a reboot: stored state, firmware, licence and logs, and the system that boots the sensor."""
