"""What the window knows, with signals and no widgets: the document, its arrangement, and how it is viewed."""
