"""The exact front by dynamic programming, one band of makespans at a time.

`turns` lays out the order in which a plan is built, `band` works out how far a plan may stray from
the LP's answer, and `to_come` bounds what the rest of a partial plan adds. `partial_plans` builds
every plan that does not stray too far, and `sweep` covers the front.
"""
