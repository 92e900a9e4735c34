"""The everyday tool, which selects solids and drags them by their handles."""
