"""Time limits, reports of progress, and stopping long work from outside."""
