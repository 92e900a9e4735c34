"""Arranging in a warm process, so that neither its time nor its death reaches the window."""
