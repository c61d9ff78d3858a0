"""What is drawn to explain the data: axes, legends and text."""
