"""The command `manip`: one file for each subcommand, and what they share."""
