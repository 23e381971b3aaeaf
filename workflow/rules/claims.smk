wildcard_constraints:
    claims=of_kind("claims"),
    readings=of_kind("readings"),


MEASURED = {name: product for name, product in PRODUCTS.items() if SIMULATIONS[name] and product.tables()}


def sources(wildcards):
    """The claims take in all that is measured by the targets that are asked for, or were built before."""
    measured = [name for name, product in MEASURED.items() if product.target in present_targets()]
    return PRODUCTS[wildcards[0]].sources() or measured


def judging(wildcards):
    targets = {name: product.target for name, product in MEASURED.items()} if "claims" in wildcards.keys() else {}
    return plan.measurement(STUDY, PRODUCTS[wildcards[0]]) | {"sources": sources(wildcards), "targets": targets}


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
