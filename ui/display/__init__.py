"""From an arrangement to the arrays that are drawn and picked. NumPy only: no Qt, no VTK."""
