"""Exact numbers: rational placements, lazily exact points and filtered predicates."""
