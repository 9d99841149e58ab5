"""Node trees as values. `flatten` gives an expression for each, and `fold` finds the constants."""
