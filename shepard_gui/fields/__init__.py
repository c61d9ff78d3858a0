"""From a fit to values on a grid: the engine, masks, derived fields, time series and resampling."""
