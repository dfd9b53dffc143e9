"""The rc_visard's GenICam features (manual, section 7.1.1), bound to its nodes."""
