"""Drawing on a plane, and making solids of the regions between the strokes.

A sketch is a `sketch` node in an `extrude` or a `revolve`, its *holder*, which puts it on its plane. Points are (2,) in
the sketch's own coordinates.
"""
