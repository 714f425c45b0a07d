"""Results in words and notation."""
