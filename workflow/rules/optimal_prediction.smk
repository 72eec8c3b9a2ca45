S = SETTINGS["optimal_prediction"]
LINLIN = S["linlin"]
SIMULATED = {key: S[key] for key in ("garch", "linlin", "horizons", "replications")}
SHAPES = common("optimal_prediction", "shapes", S["linex_shapes"], S["linlin_shapes"])
EXPECTED = common("optimal_prediction", "expected_loss", S["linex"], LINLIN["high"])
PATH = common("optimal_prediction", "path", S["garch"], LINLIN["high"], S["path_length"], SEED)
RATIOS = common("optimal_prediction", "ratios", SIMULATED, SEED)
METHODS = common(
    "optimal_prediction", "methods", S["linex"], LINLIN["moderate"], S["expansion_length"], SEED
)


use rule script_step as simulate_predictors with:
    output:
        f"{RATIOS}/ratios.csv",
    log:
        log_file(f"{RATIOS}/ratios"),
    params:
        step=step("optimal_prediction.simulate.loss_ratios", **SIMULATED, seed=SEED),


EXHIBITS += [
    Exhibit(
        SHAPES,
        "figure_01",
        "Quadratic loss and various linex losses",
        "loss_shapes.linex",
        shapes=S["linex_shapes"],
    ),
    Exhibit(
        EXPECTED,
        "figure_02",
        "Expected linex loss of three predictors",
        "expected_losses.linex",
        **S["linex"],
    ),
    Exhibit(
        SHAPES,
        "figure_03",
        "Quadratic loss and various linlin losses",
        "loss_shapes.linlin",
        shapes=S["linlin_shapes"],
    ),
    Exhibit(
        EXPECTED,
        "figure_04",
        "Expected linlin loss of three predictors",
        "expected_losses.linlin",
        a=LINLIN["high"],
    ),
    Exhibit(
        PATH,
        "figure_05",
        "A GARCH(1,1) path with three predictors",
        "path.figure",
        garch=S["garch"],
        a=LINLIN["high"],
        length=S["path_length"],
        seed=SEED,
    ),
]
EXHIBITS += [
    Exhibit(
        RATIOS,
        f"figure_{number:02}",
        f"Loss of the {predictor} relative to the optimal one, {asymmetry} asymmetry",
        "ratios.figure",
        rules.simulate_predictors.output,
        asymmetry=asymmetry,
        predictor=predictor,
    )
    for number, (asymmetry, predictor) in enumerate(
        itertools.product(("moderate", "high"), ("pseudo-optimal predictor", "mean predictor")), 6
    )
]
EXHIBITS += [
    Exhibit(
        RATIOS,
        "table_loss_ratios",
        "What ignoring the conditional variance costs",
        "ratios.table",
        rules.simulate_predictors.output,
    ),
    Exhibit(
        METHODS,
        "table_numerical_methods",
        "The numerical methods of section 4 against exact answers",
        "numerical_methods.table",
        linex_a=S["linex"]["a"],
        linlin_a=LINLIN["moderate"],
        length=S["expansion_length"],
        seed=SEED,
    ),
]
