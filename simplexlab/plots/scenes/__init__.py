"""What each picture holds. A scene made here goes to matplotlib or to the replay page alike."""
