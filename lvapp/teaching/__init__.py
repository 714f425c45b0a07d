"""What a class does with a scenario: building it up, predicting it, and lessons on it."""
