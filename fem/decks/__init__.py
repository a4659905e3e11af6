"""An impact case as an input deck for Abaqus or CalculiX."""
