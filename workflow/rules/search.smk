# Neither rule sees a filter, and each search is of two genomes, so that a search is never repeated needlessly.


rule gather_proteins:
    input:
        files=files(None),
    output:
        proteins=directory(f"{RESULTS}/{{kind}}/{{name}}/proteins"),
    log:
        f"{RESULTS}/logs/{{kind}}/{{name}}/proteins.log",
    conda:
        "../envs/bihalving.yaml"
    resources:
        mem_mb=memory(None, "proteins"),
        runtime=minutes(None, "proteins"),
    params:
        version=__version__,
        folder=folder(None),
        other_files=other_files(None),
        settings=json_settings(None, "proteins"),
        job=species_job("gather_proteins", None),
    shell:
        "{params.job} {log:q} <<< {params.settings:q}"


rule search_proteins:
    input:
        query=f"{SPECIES}/proteins",
        target=f"{RESULTS}/{{kind}}/{{other}}/proteins",
    output:
        hits=f"{SPECIES}/hits/{{kind}}/{{other}}.tsv",
    log:
        f"{RESULTS}/logs/species/{{name}}/search/{{kind}}/{{other}}.log",
    conda:
        "../envs/bihalving.yaml"
    threads: 8
    resources:
        mem_mb=memory("species", "search"),
        runtime=minutes("species", "search"),
    params:
        version=__version__,
        settings=as_json(aligner=PLAN.config["aligner"]),
        job=job("search_proteins"),
    shell:
        "{params.job} {log:q} {threads} {resources.mem_mb} <<< {params.settings:q}"
