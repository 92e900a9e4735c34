"""Chain complexes as sparse matrices, and the operations on them."""
