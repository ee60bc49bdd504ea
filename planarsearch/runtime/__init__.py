"""What a long computation needs of its process: kernels, a deadline, threads and children."""
