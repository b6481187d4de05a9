"""E-mail: what is said to whom, putting it into one mail each, and sending that."""
