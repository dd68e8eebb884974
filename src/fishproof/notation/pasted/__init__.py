"""Reads LaTeX, and text as it is pasted from a PDF. Every character is used or refused.

spelling -> tokens -> grammar.lark -> rows, with atoms and operators -> a formula tree

A first pass takes each unknown name for a factor; `applications` then says which are functions.
"""
