"""A robot's file, as the command and the viewer read and rewrite it."""
