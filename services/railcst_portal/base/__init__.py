"""What every room uses: errors, and the log as one person may see it."""
