"""Linear algebra for the paper and the filter: factors, Lyapunov sums, modes and exact ranks."""
