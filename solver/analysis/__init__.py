"""What is said about an answer: its errors, its faults, its gap, and all of it in words."""
