"""From a draft to a scenario: what its edges and nodes mean, and what has to be assumed."""
