"""Packet captures: reading them, explaining them, and bringing them back to life. Only this package imports scapy."""
