"""The Explore view: the plane and its verdict, the time series, the equilibria and the starts."""
