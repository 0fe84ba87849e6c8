"""One node for each film, person, country and term, whichever records describe it."""
