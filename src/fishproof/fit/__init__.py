"""Fits production models to catch and index series, with the functions of `fishformulas`."""
