"""Reads the cells of a workbook, in a process of its own if one can be had.

On a damaged or very sparse workbook calamine may panic, or abort for want of memory. Neither can be allowed to end or
disturb the caller's process. This package imports nothing else from uclstats, so that it starts quickly.

Calamine gives neither a cell's number format nor a sheet's extent in advance. So each format has a module whose `cells`
yields the sheet, row, column and number format of each filled cell of the `sheets` at some positions. The format is ""
unless it may show marks, and `only_marked` leaves out the other cells.
"""
