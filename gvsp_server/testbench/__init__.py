"""Tools to test with: a GigE Vision client and a private network."""
