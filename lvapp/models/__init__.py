"""What a system is: declarations, and what SymPy derives from them."""
