"""The engine that raises whole regions. Start at `growth.py`."""
