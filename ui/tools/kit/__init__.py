"""What the tools are built from: their base classes, their bar of options, typed numbers, and marks."""
