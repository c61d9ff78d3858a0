"""What the methods that sum a function of distance share: radial basis functions and kriging."""
