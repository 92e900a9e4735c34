"""OpenSCAD's flat `.csg` export, and through it `.scad`, as an editable tree."""
