"""Recognises places and corrects the drift of the INS with them (manual, section 6.6)."""
