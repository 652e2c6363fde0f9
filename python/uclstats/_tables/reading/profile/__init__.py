"""What names say, and what the cells of each column hold."""
