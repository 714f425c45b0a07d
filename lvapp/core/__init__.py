"""Mathematics only: no words for the page, no plotting, no web."""
