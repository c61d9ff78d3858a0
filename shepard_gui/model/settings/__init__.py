"""What a user can state, as frozen dataclasses whose fields describe themselves."""
