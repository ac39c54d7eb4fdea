"""What is known of a simulation without running it. The kernels are in `worker`."""
