"""A generic GigE Vision device: registers, control and stream channels, clock and sockets."""
