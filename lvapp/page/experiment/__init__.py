"""The Experiment fold: harvests, events, kept runs, noise and the functional response."""
