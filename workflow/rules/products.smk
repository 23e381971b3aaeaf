# Each kind of product has a rule for its tables and one for its figures, such as curves_table and curves_figure.
for kind, model in KINDS.items():
    if model.TABLES and products_of_kind(kind):

        rule:
            name:
                f"{kind}_table"
            input:
                inputs(f"{kind}_table"),
            output:
                outputs(model, table_files),
            log:
                f"{OUT}/logs/tables/{{name}}.log",
            wildcard_constraints:
                name=one_of(product.table_name for product in products_of_kind(kind)),
            priority: urgency("table")
            localrule: model.TAKES_WHAT_IS_BUILT  # which only the main process knows
            conda:
                "../envs/spatialpgg.yaml"
            resources:
                **request(f"{kind}_table"),
            params:
                job=description(f"{kind}_table"),
            shell:
                JOB

    if model.FIGURES and products_of_kind(kind):

        rule:
            name:
                f"{kind}_figure"
            input:
                inputs(f"{kind}_figure"),
            output:
                outputs(model, figure_files),
            log:
                f"{OUT}/logs/figures/{{name}}.log",
            wildcard_constraints:
                name=one_of(product.name for product in products_of_kind(kind)),
            priority: urgency("figure")
            group:
                group_if_short("drawings", f"{kind}_figure")
            conda:
                "../envs/spatialpgg.yaml"
            resources:
                **request(f"{kind}_figure", "drawings"),
            params:
                job=description(f"{kind}_figure"),
                about=settings_for_caption(f"{kind}_figure"),
            shell:
                JOB
