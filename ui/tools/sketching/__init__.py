"""The sketch tool, in its stages: choose a plane, draw, and make a solid of the regions."""
