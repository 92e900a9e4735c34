"""The geometry of each kind of node, in its own coordinates."""
