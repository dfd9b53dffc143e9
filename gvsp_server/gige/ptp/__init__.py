"""A slave-only IEEE 1588-2008 clock. Only `transport` and `service` do I/O; times are the host's monotonic ones."""
