"""What to look at in a model: weak spots, contacts and the cells of the complex, as places to draw."""
