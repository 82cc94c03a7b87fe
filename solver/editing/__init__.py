"""Making and changing scenarios. Each function returns a new one."""
