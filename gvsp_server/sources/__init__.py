"""Where images come from: the simulated room, files, a video, a test pattern."""
