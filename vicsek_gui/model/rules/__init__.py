"""The physics: a file for each rule or family. `model/step.py` gives their order."""
