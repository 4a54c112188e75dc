"""The risks of a workbook, read by a settled `ColumnMap`. Nothing here guesses at a column."""
