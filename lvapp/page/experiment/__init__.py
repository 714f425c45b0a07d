"""The Experiment section: harvests, events, kept runs, noise and the functional response."""
