"""Searches for the sensor sets that are best under the actual error."""
