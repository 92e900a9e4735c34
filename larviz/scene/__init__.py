"""The assembly tree: a plain, immutable model."""
