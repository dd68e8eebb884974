"""Claims whose truth is known by construction, each with a false twin, put to the checker.

    python -m benchmarks.known_truth --count 20000 --seed 1

Only `runner` imports fishproof, so that the labels share no blind spot with it. To add a family,
write a function from a `Draft` to `Twins`, give it a row in `families`, and run with `--audit`.
"""
