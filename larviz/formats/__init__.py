"""File formats as plain arrays. Nothing here knows of scenes."""
