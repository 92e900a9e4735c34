"""The docks and bars of the window, one module each. They talk to the document, never to each other."""
