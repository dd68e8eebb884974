"""Loading a workspace, running the work in parallel, and writing the output."""
