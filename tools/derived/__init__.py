"""Writes the parts of the docs that derive from declarations. `python -m tools.regenerate` runs it all."""
