"""One visitor: their session, undo, address bar, and the results that they wait for."""
