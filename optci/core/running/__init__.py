"""Running things: compiling, threads, progress and files."""
