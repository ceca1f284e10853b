"""Measured flows and published model results, beside ours."""
