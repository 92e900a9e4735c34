"""Cut polygons into triangles, adding no points.

In: polygons, concave and with holes. Out: triangles. The paper does this only to draw; so do we, and for bent faces.
"""
