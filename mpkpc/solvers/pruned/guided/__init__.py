"""A DP that is guided by a rough DP from the other end, whose bounds know more than the linear one."""
