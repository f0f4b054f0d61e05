"""Where two strings begin to differ."""

from __future__ import annotations


def common_prefix_length(left: str, right: str) -> int:
    """By galloping, which leaves the comparing of long strings to `memcmp`."""
    common, stride = 0, 1
    while stride:
        chunk = left[common : common + stride]
        if len(chunk) == stride and right.startswith(chunk, common):
            common += stride
            stride *= 2
        else:
            stride //= 2
    return common
