"""What larviz raises and warns of. Each message is fit to show to a user as it is."""


class LarvizError(Exception):
    """Bad input, or a job that could not be done."""


class ArrangementError(LarvizError):
    """An invariant failed, so no model is given out. The message names the stage."""


class LarvizWarning(UserWarning):
    """Input was put right or partly skipped, or an output is not what one would expect."""


class TooManyAtoms(LarvizError):
    """The whole arrangement would not fit in memory. One result, or sealed groups, may well."""
