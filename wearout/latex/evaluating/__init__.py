"""The value of a tree, on numbers or on arrays of simulated paths."""
