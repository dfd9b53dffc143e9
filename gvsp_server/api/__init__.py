"""Cameras that run inside the user's own process. `gvsp_server` exports them; this file stays empty for pytest."""
