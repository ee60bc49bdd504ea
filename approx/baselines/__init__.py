"""Other authors' algorithms, for comparison: Bafna, Berman and Fujito's, and Klein and Ravi's."""
