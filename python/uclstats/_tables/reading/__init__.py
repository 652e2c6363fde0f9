"""Reading: from a file or a data frame to samples of values and nondetect flags."""
