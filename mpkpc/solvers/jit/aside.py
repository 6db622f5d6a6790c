"""Kept only until `pruned` stops importing it."""


def compile_aside(kernel: object, example: object) -> None:
    pass
