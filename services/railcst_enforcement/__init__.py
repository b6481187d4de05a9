"""Opens and follows Article 5 cases."""
