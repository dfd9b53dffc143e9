"""The default source: a robot cell, rendered in real time through a simulated stereo rig."""
