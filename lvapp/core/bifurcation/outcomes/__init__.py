"""The outcome in the plane of two parameters: its regions, and the borders between them."""
