"""The command line: its arguments, a module for each command, and their reports."""
