"""One writer for each format of a printed table."""
