"""The file that a batch writes: a new one, or a copy of the workbook that was read."""
