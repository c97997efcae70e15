"""The event language: what people write, and when each expression occurs.

`parser` turns text into a tree of nodes, `kinds` holds the nodes, and `names` lists those that have
a name. Other packages ask a node for its facts, never its class.
"""
