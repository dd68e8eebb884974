"""`fishproof check`: from a file of pasted lines to verdicts and repairs."""
