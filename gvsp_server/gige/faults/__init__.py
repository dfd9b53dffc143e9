"""Misbehaviour on demand, for any device."""
