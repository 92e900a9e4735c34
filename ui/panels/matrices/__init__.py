"""The boundary matrices, to zoom into and to point at."""
