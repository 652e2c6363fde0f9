"""What the papers print: their data, and the values that this library must reproduce."""
