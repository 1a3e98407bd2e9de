"""Which loci shared a chromosome. `chromosomes.py` lists the steps, and `objective.py` states what is sought."""
