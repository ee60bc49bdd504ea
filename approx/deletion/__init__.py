"""Line 9 of Algorithm 1. Start at `reverse_deletion.py`; `by_faces.py` is for the plane."""
