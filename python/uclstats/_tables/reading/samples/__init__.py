"""One result for each sample and analyte, in groups."""
