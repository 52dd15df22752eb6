"""What the kinds of problem on plane structures share."""
