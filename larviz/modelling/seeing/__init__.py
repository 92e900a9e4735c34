"""What is under the mouse: from the triangles on screen to faces, edges, circles and the points to snap to."""
