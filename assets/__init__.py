"""Examples and icons that ship with larviz."""
