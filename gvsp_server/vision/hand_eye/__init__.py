"""Finds how a camera is mounted from views of a target and the poses that the robot reports."""
