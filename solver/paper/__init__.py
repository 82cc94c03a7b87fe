"""The results of Ye, Roy and Sundaram: distances, Theorem 1 and the three algorithms."""
