"""Each result as a value, a nondetect or a reason to leave it out."""
