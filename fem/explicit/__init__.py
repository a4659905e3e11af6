"""An explicit finite-element solver for meshes that are swept along one axis. Internal: see `pipehazard.fem`."""
