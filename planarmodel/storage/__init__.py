"""The files that the checker needs: JSON, compressed or not, and the native instance."""
