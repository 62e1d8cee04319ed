"""What design codes ask of traffic and of dynamics."""
