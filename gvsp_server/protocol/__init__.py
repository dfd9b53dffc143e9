"""GVCP, GVSP and pixel formats: bytes in, values out."""
