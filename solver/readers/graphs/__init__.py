"""The formats of graph programs."""
