"""One file for each kind of export; `exports/registry.py` lists them."""
