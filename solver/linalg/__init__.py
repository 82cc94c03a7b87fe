"""Dense linear algebra that the paper and the filter share: factors, Lyapunov sums and modes."""
