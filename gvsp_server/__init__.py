"""A GigE Vision stereo camera made of Python."""

__version__ = "0.1.0"
