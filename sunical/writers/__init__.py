"""One module for each output format. None of them does astronomy."""
