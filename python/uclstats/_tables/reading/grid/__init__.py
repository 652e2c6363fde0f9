"""From bytes, a workbook or a frame to rows and columns of cells."""
