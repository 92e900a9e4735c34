"""The 3D view: VTK actors, the camera, and the tools that the mouse drives."""
