"""What the page shows: its frame, and one module for each view."""
