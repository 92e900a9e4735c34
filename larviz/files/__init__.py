"""Files that open as scenes."""
