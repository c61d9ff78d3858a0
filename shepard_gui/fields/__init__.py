"""From points to values on a grid: fits and their transforms, derived fields, masks and the engine."""
