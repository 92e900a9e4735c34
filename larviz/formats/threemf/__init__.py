"""3MF, in millimetres. `package` opens the archive, `bulk` parses the long lists of a mesh, and `slicers` knows what
PrusaSlicer, Bambu Studio and OrcaSlicer note about the parts of an object."""
