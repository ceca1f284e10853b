"""Talus from Python."""
