"""One finding for each question that a signer asks. None says more than the evidence holds."""
