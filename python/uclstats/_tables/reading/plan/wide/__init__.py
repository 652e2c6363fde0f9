"""Plans for tables with one result a cell: sheets with an analyte in each column, and crosstabs."""
