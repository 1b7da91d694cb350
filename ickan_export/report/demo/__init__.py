"""`ickan demo`: the whole job, on an experiment that is simulated here, so that the true law is known."""
