"""Binary glTF: `container` unpacks it, `reader` and `posing` make a soup of its scene, and `writer` writes it."""
