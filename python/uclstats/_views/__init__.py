"""An analysis as text, HTML and charts."""
