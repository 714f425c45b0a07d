"""The Lotka–Volterra explorer. Its public surface is named in docs/interface.md."""
