"""What a problem and its answer are: the instance, results, validation and rules of dynamics."""
