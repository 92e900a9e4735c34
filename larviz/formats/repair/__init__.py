"""Make a soup of polygons closed and outward. `mending.mend` runs the steps; no point is ever added or moved."""
