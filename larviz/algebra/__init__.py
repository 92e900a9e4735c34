"""The Boolean algebra over the atoms, and the surfaces of its elements."""
