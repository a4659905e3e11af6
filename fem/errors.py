"""How a solve fails."""


class SolveError(RuntimeError):
    """A solve gave no result that can be trusted. The message names the cause."""
