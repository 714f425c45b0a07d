"""The Sweep view's results, sentences, figures and files: what changes as a parameter varies."""
