"""Results and atoms from two warm processes, so that neither their time nor their death reaches the window."""
