"""Exports results as CSV, JSON, Python scripts, images, QR codes and embedding snippets."""
