"""Tables as people make them: returns, accidents and targets."""
