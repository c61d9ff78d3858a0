"""What is done to the values before a method sees them, and undone after. Each transform is one class."""
