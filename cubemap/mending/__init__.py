"""Finding the arrangement in which six pictures join, and filling in what is missing."""
