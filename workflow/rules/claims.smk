wildcard_constraints:
    claims=of_kind("claims"),
    readings=of_kind("readings"),


rule judge:
    """The verdict on each claim of the paper."""
    input:
        lambda wildcards: [table_files(PRODUCTS[name].tables()[0])[0] for name in sources(wildcards)],
    output:
        table_files("{claims}")[0],
        report(table_files("{claims}")[1], "../report/claims.rst", "Claims", labels={"table": "{claims}"}),
        table_files("{claims}")[2],
        multiext(f"{OUT}/{{claims}}", ".md", ".md.json"),
    log:
        f"{OUT}/logs/claims/{{claims}}.log",
    localrule: True
    conda:
        "../envs/spatialpgg.yaml"
    params:
        **stage("judge", judging),
    shell:
        STAGE


use rule judge as compare_readings with:
    output:
        table_files("{readings}"),
    log:
        f"{OUT}/logs/claims/{{readings}}.log",
