"""Make each shape fit to arrange, and place all solids in one table.

In: solids, whose shapes may have bent faces or run into themselves. Out: an `Assembly` of exactly planar faces.
The paper starts from here: it takes planar faces as given.
"""
