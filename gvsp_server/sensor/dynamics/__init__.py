"""The nodes that estimate how the device moves, and their streams (manual, sections 6.3 to 6.6 and 7.3)."""
