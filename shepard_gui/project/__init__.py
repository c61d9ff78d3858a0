"""The frozen document that the window and the command line both edit, and its file."""
