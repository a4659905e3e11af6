"""What each hazard's own study means for the pipe and the defects of a line. There is a module for each kind."""
