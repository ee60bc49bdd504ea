"""Rules that shrink an instance and keep an optimum, in one file for each kind of problem."""
