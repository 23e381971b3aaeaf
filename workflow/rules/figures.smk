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
        data_files("{diagram}_density"),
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
        lambda wildcards: parts(VERDICTS, wildcards[0]),
    output:
        report(figure_files("{series}")[0], "../report/snapshots.rst", "Figures", labels={"figure": "{series}"}),
        figure_files("{series}")[1:],
        data_files("{series}") + data_files("{series}_lattices"),
    log:
        f"{OUT}/logs/figures/{{series}}.log",
    group:
        if_short("drawings", figure_cost)
    conda:
        "../envs/spatialpgg.yaml"
    resources:
        **request(figure_cost, "drawings"),
    params:
        **stage("figure", lambda wildcards: plan.figure(STUDY, PRODUCTS[wildcards[0]])),
        about=described,
    shell:
        STAGE


use rule snapshots as animation with:
    output:
        figure_files("{film}") + data_files("{film}"),
        report(f"{OUT}/{{film}}.gif", "../report/animation.rst", "Figures", labels={"figure": "{film}"}),
        f"{OUT}/{{film}}.gif.json",
    log:
        f"{OUT}/logs/figures/{{film}}.log",
