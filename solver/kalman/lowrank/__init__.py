"""The actual error and its bound on large sparse networks, with no n × n matrix."""
