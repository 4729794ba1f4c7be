"""One reader for each thing that a row can stand for."""
