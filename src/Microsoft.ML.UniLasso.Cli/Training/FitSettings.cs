using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>
/// What the flags ask of every uniLasso trainer of a command. Whatever is null is left to the library.
/// </summary>
internal sealed record FitSettings
{
    public UniLassoMethod Method { get; init; } = UniLassoMethod.UniLasso;

    public bool Polish { get; init; }

    public double[]? Lambdas { get; init; }

    public int? Folds { get; init; }

    public int? Seed { get; init; }

    public int? Threads { get; init; }

    public LambdaSelection? Selection { get; init; }

    public CrossValidationScheme? Scheme { get; init; }

    public double? L1Ratio { get; init; }

    public bool? EarlyStopping { get; init; }

    public bool AutoPolish { get; init; }

    public double[]? Horizons { get; init; }

    public TieMethod? Ties { get; init; }

    /// <summary>By the name of a column or of one feature.</summary>
    public IReadOnlyList<(string Name, double Factor)> PenaltyFactors { get; init; } = [];

    public string? ExternalScoresPath { get; init; }

    /// <summary>Whether --selection asks for a lambda that only cross-validation can find.</summary>
    public bool SelectsByError => Selection is LambdaSelection.MinimumError or LambdaSelection.OneStandardError;

    /// <summary>The options' type is what tells the library the task.</summary>
    public static UniLassoOptions NewOptions(TaskKind task) => task switch
    {
        TaskKind.Regression => new UniLassoRegressionTrainer.Options(),
        TaskKind.Poisson => new UniLassoPoissonTrainer.Options(),
        TaskKind.Binary => new UniLassoBinaryTrainer.Options(),
        TaskKind.Multiclass => new UniLassoMulticlassTrainer.Options(),
        _ => new UniLassoSurvivalTrainer.Options(),
    };

    /// <summary>Sets what does not depend on the source of the rows.</summary>
    public void Configure(UniLassoOptions options)
    {
        options.Seed = Seed ?? options.Seed;
        options.NumberOfThreads = Threads ?? options.NumberOfThreads;
        options.Selection = Selection ?? options.Selection;
        options.CrossValidation = Scheme ?? options.CrossValidation;
        options.L1Ratio = L1Ratio ?? options.L1Ratio;
        options.EarlyStopping = EarlyStopping ?? options.EarlyStopping;
        if (options is UniLassoSurvivalTrainer.Options survival)
            (survival.Horizons, survival.Ties) = (Horizons, Ties ?? survival.Ties);
    }

    /// <summary>Checks the settings against the data, in the tool's terms. The result configures a trainer.</summary>
    public Action<UniLassoOptions> For(TrainingSet data)
    {
        Slot[] features = data.Featurizer.Features;
        string[] covariates = [.. features.Where(each => each.Column.IsCovariate).Select(each => each.Name)];
        FitChecks.Check(data, this, covariates.Length);
        Dictionary<string, double> factors = FactorsByFeature(features, data.Survey.Table);
        ExternalScores? scores = ExternalScoresPath is null ? null : ScoresFile.Load(ExternalScoresPath, data);
        return options =>
        {
            Configure(options);
            options.ExampleWeightColumnName = data.Roles.WeightsViewName;
            options.WeightsAreCounts = data.Roles[ColumnUse.Counts] is not null;
            options.SamplingKeyColumnName = data.Roles.ViewName(ColumnUse.Group);
            options.Covariates = covariates.Length > 0 ? covariates : null;
            options.OffsetFeature = data.Inputs.Offset?.Name;
            options.PenaltyFactors = factors.Count > 0 ? factors : null;
            options.ExternalScores = scores;
            if (options is not UniLassoSurvivalTrainer.Options survival)
                return;
            survival.StrataColumnName = data.Roles.ViewName(ColumnUse.Strata);
            survival.EntryTimeColumnName = data.Roles.ViewName(ColumnUse.Entry);
        };
    }

    private Dictionary<string, double> FactorsByFeature(Slot[] features, Table table)
    {
        const string Flag = "--penalty-factors";
        var factors = new Dictionary<string, double>();
        foreach (var (name, factor) in PenaltyFactors)
        {
            bool isFeature = table.Find(name) is null && features.Any(each => each.Name == name);
            string? column = isFeature ? null : table.Names[table.Require(name, Flag)];
            Slot[] named = [.. features.Where(each => isFeature ? each.Name == name : each.Column.Name == column)];
            if (named.Length == 0 || named.Any(each => each.Column.IsCovariate || !each.Column.IsFeature))
                throw ToolException.Usage($"{Quote(name)} is not a feature to choose from, so {Flag} cannot name it.");
            foreach (Slot feature in named)
                factors[feature.Name] = factor;
        }

        return factors;
    }
}
