"""A planner's questions: sensitivity, what-if, lanes and assignment."""
