"""Make a soup of polygons closed and outward, without inventing any face."""
