"""From a lab's file to results for a site, or to background limits."""
