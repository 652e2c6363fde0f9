"""A role for each column, and the evidence for it."""
