"""Vector machine code that carries an error bound beside each value."""
