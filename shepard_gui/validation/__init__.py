"""How well a method predicts: folds, scores, tuning and ranking."""
