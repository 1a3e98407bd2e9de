"""The checks of a shared ancestor's files. `shared_ancestors.py`, one folder up, lists them."""
