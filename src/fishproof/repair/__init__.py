"""Searches near a refuted claim for one that holds. Every find goes through `verify`."""
