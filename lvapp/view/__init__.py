"""What to show of the results: the frame, what a window holds, handles, and first values."""
