"""What the window, the command line and Python all write."""
