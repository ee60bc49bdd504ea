"""Files in and out.

Start at `loading.py`, which applies the user's options to what a reader in `formats` has found.
"""
