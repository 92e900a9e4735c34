"""The arrangement of solids: one module for each stage, joined in `pipeline`."""
