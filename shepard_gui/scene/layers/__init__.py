"""What is drawn of the data, a file for each kind."""
