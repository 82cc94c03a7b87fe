"""Where a real Kalman filter settles, and the bound on it. Dense linear algebra."""
