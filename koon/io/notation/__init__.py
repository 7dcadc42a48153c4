"""Numbers, units and money, as people write them."""
