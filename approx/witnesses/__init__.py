"""The laminar witness cycles of Lemma 4.2, for the certificate. Start at `laminar.py`."""
