"""Ways to compute the availability of a given system and stock."""
