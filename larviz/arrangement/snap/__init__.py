"""Make exactly flush what is flush within the tolerance, before anything is cut.

In: faces and their contacts. Out: moved points and mended faces. The paper has no such step: it rounds by ε as it goes.
"""
