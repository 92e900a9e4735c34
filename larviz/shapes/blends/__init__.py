"""Fillets and chamfers."""

from larviz.shapes.blends.chains import Chain, SharpEdges

__all__ = ["Chain", "SharpEdges"]
