"""Problems built from data, and the oracles through which a solver sees them."""
