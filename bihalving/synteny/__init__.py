"""What dot plots say: tandem arrays, ranks, collinear runs, orthologs and depth, for markers and ancestors alike."""
