"""Debris flow over terrain, depth-averaged or in OpenFOAM, and its loads on a pipe. No name here is public yet."""

__all__: list[str] = []
