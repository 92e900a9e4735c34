"""What the facets and the vertices of the exact complex inherit from the input."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrays import components, mask_of


@dataclass(frozen=True)
class Traits:
    tolerance: np.ndarray  # (f,) the largest among the solids of each facet
    limit: np.ndarray  # (f,) the least of their limits
    pane: np.ndarray  # (f,) facets with one label are pieces of one face, unless something parts them
    body: np.ndarray  # (points,) the body of an input vertex, or -1
    designed: np.ndarray  # (points,) bool: a vertex that stays even where its edges run straight on
    contested: np.ndarray  # (points,) bool: made by cutting, or a vertex of a face that comes near another
    snapped: np.ndarray  # (f,) bool: a piece of a face that snapping dealt with, and may have left close to another

    @staticmethod
    def of(
        faces: Faces,
        cover: sparse.csr_array,
        tolerances: Tolerances,
        contested: np.ndarray,
        made: np.ndarray,
        snapped: np.ndarray,
        count: int,
    ) -> "Traits":
        """`cover` is (facets, faces). `contested` and `made` are among `count` points; `snapped` are panes' labels."""
        starts, leaf, pane = cover.indptr[:-1], faces.leaf[cover.indices], faces.pane[cover.indices]
        tolerance, limit = tolerances.own[leaf], tolerances.limit[leaf]
        near = mask_of(snapped, int(faces.pane.max(initial=0)) + 1)[pane]
        if len(later := np.flatnonzero(~mask_of(starts, len(pane)))):
            # A facet that several faces run over shows their panes to be one.
            pane = components(int(pane.max()) + 1, pane[later], pane[later - 1])[1][pane[starts]]
            near = np.logical_or.reduceat(near, starts)
            tolerance, limit = np.maximum.reduceat(tolerance, starts), np.minimum.reduceat(limit, starts)
        body, designed = np.full(count, -1), np.zeros(count, dtype=bool)
        body[faces.tails] = body[faces.heads] = np.repeat(faces.body, faces.sizes)
        drawn = np.repeat(~tolerances.tessellated[faces.leaf], faces.sizes)
        designed[faces.tails[drawn]] = designed[faces.heads[drawn]] = True
        body[made], designed[made] = -1, False
        return Traits(tolerance, limit, pane, body, designed, mask_of(contested, count), near)

    def take(self, facets: np.ndarray) -> "Traits":
        return replace(
            self,
            tolerance=self.tolerance[facets],
            limit=self.limit[facets],
            pane=self.pane[facets],
            snapped=self.snapped[facets],
        )

    def grown(self, count: int) -> "Traits":
        """For a table of points that has grown to `count`."""
        more = (0, count - len(self.body))
        body = np.pad(self.body, more, constant_values=-1)
        return replace(self, body=body, designed=np.pad(self.designed, more), contested=np.pad(self.contested, more))
