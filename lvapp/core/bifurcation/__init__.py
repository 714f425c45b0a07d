"""How the outcome depends on the parameters."""
