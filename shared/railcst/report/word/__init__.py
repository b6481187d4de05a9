"""The report as a Word file. Its look is in `styles.xml` alone, so a house template can set it."""
