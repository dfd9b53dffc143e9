"""Conformance checks for any GigE Vision device. `checks` holds the rules, and `runner` applies them."""
