"""What a volume can hold: the estimate, or a field that is derived from it. Each kind is one class."""
