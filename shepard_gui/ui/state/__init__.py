"""What the window knows and the work that keeps it current, without widgets."""
