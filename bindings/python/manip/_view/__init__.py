"""The parts of manip.viewer."""
