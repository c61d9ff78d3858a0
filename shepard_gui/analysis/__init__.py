"""What is done with a method beyond one fit: time, masks, validation, tuning, resampling."""
