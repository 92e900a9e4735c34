"""What all parts of the window share: small widgets, signals, wording and the places of files."""
