"""The plots of the Sweep view."""
