"""The mouse tools of the viewport."""
