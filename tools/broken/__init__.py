"""Devices and captures that are broken on purpose, and our commands under a memory cap, to run against them."""
