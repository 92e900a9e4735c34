"""Make each shape fit to arrange, and place all solids in one table.

In: solids, whose shapes may have bent faces or run into themselves. Out: an `Assembly` of exactly flat faces.
The paper starts from here: it takes flat faces as given.
"""
