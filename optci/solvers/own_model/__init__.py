"""The shortest table for any finite family of distributions."""
