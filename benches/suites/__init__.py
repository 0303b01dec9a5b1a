"""One package for each suite, holding its `suite.py` and its programs."""
