"""Times a solver's routes, checks the plan, and says what it leaves out and how good it is."""
