rule phase_diagram:
    input:
        lambda wildcards: table_files(PRODUCTS[wildcards.diagram].table)[0],
        lambda wildcards: parts(VERDICTS, wildcards.diagram),
    output:
        report(figure_files("{diagram}")[0], "../report/phase_diagram.rst", "Figures", labels={"figure": "{diagram}"}),
        report(
            figure_files("{diagram}_density")[0],
            "../report/density.rst",
            "Figures",
            labels={"figure": "{diagram}_density"},
        ),
        figure_files("{diagram}")[1:] + figure_files("{diagram}_density")[1:],
        multiext(f"{OUT}/{{diagram}}_density", ".csv", ".csv.json"),
    log:
        f"{OUT}/logs/figures/{{diagram}}.log",
    group:
        if_short("drawings", figure_cost)
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(figure_cost, "drawings"),
    params:
        **stage("figure", lambda wildcards: plan.figure(STUDY, PRODUCTS[wildcards.diagram])),
        about=described,
    shell:
        STAGE


rule snapshots:
    input:
        lambda wildcards: parts(VERDICTS, wildcards.series),
    output:
        report(figure_files("{series}")[0], "../report/snapshots.rst", "Figures", labels={"figure": "{series}"}),
        figure_files("{series}")[1:],
        multiext(f"{OUT}/{{series}}", ".csv", ".csv.json"),
        multiext(f"{OUT}/{{series}}_lattices", ".csv", ".csv.json"),
    log:
        f"{OUT}/logs/figures/{{series}}.log",
    group:
        if_short("drawings", figure_cost)
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(figure_cost, "drawings"),
    params:
        **stage("figure", lambda wildcards: plan.figure(STUDY, PRODUCTS[wildcards.series])),
        about=described,
    shell:
        STAGE
