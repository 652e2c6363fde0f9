"""A few numbers for each data set, however the sets are held, in memory that does not grow with their number."""
