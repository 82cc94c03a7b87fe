"""Where a real Kalman filter settles, the bound on that, and the filter at work."""
