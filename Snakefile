from snakemake.utils import min_version

min_version("9.27")

# As a module, it leaves the default target to any rule that comes before it.
COMES_FIRST = not workflow.rules


# There is no `configfile:`, whose keys every other experiment would inherit. common.smk falls back on
# config/config.yaml when no config says what to solve.
include: "workflow/rules/common.smk"
include: "workflow/rules/plan.smk"
include: "workflow/rules/instances.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/verify.smk"
include: "workflow/rules/collect.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: COMES_FIRST
    input:
        # Snakemake makes a missing file in the middle of a workflow only if the target lists it.
        instances=from_plan(lambda plan: expand(INSTANCE, instance=plan.missing_instances())),
        description=from_plan(lambda plan: expand(DESCRIPTION, run=plan.last_to_collect)),
        runs=[EXPERIMENT_JSON, RUNS_CSV, TRACES_CSV],
        reports=REPORT_OUTPUTS,
        page=str(PAGE),
    message:
        "Done: open {input.page}"


onerror:
    explain_failure(log)
