"""What the outputs of a table show: one view for a site, and one for a background."""
