"""`rollbook review`: the local page on which a person clears the queue."""
