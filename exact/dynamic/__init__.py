"""Dynamic programs in exact integers, for instances that are small in one way or another."""
