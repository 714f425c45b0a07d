"""One model at many values of its parameters at once, as arrays with a column for each."""
