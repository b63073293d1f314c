"""What every rule runs on: the working table, the fill loop, its trackers, the tie search and the record of steps."""
