"""Cut space once by all solids, then evaluate any Boolean formula over the atoms."""
