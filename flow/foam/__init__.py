"""The flow in 3-D: writes, runs and reads a case of OpenFOAM's interFoam."""
