"""What the teaching pages show: the game, a filter at work, and what a comparison found."""
