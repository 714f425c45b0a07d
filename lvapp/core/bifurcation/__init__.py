"""How the outcome depends on the parameters, for one or two species."""
