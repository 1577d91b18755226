using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using static System.FormattableString;
using Kind = Microsoft.ML.UniLasso.UniLassoWarningKind;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Warns where the chosen model should not be believed, or could be better.</summary>
/// <param name="problem">The label and how it was learned.</param>
/// <param name="path">The path, whose models are complete.</param>
/// <param name="chosen">Its chosen point.</param>
/// <param name="accuracy">That point's held-out accuracy, if it is known.</param>
/// <param name="warnings">Where the warnings go.</param>
internal sealed class ModelChecks(
    LabelProblem problem, FittedPath path, UniLassoPathPoint chosen, UniLassoAccuracy? accuracy, FitWarnings warnings)
{
    // A held-out error this far above the featureless model's is more than the price of estimating a few coefficients.
    private const double WorseThanNothing = 1.25;

    private readonly UniLassoOptions _options = problem.Context.Options;
    private readonly UniLassoFamily _family = problem.Context.Request.Family;
    private readonly FeatureSummary _summary = problem.Settings.FullData!;

    /// <summary>
    /// With large counts, a sound fit explains nearly all the deviance, yet leaves a mean of about 1.
    /// </summary>
    private bool HasPoissonNoise => _family == UniLassoFamily.Poisson && 2 * path.Losses[path.SelectedIndex] > 0.2;

    /// <summary>Whether the checks may need the features, to see if they bound an unpenalised model.</summary>
    public static bool MayChooseNoPenalty(TrainingRequest request) => request.Family != UniLassoFamily.Gaussian
        && (request.Method == UniLassoMethod.UniReg || request.Options.Lambdas?.Contains(0) == true);

    public static void WarnOfSignConstraint(LabelProblem problem, FreeSignErrors errors, FitWarnings warnings)
    {
        UniLassoFamily family = problem.Context.Request.Family;
        string measure = family == UniLassoFamily.Gaussian ? "squared error" : "deviance";
        string cause = family == UniLassoFamily.Poisson
            ? "Some features matter only given others, or a few large counts mislead the one-feature fits."
            : "Some features matter only given others, or against their own effect.";
        string trainer = problem.Context.Request.Method == UniLassoMethod.UniReg ? " on the UniLasso trainer" : "";
        warnings.Add(
            Kind.SignConstraintCostly,
            Invariant($"The sign constraint is costly here: the {measure} is {errors.Error:G3}, ")
            + Invariant($"and would be about {errors.WithFreeSigns:G3} with free signs. {cause}"),
            $"Set AutoPolish = true (or Polish = true){trainer} to use them; some signs may then flip.",
            ("error", errors.Error),
            ("errorWithFreeSigns", errors.WithFreeSigns));
    }

    public void Check()
    {
        CheckPath();
        CheckExactFit();
        CheckAgainstFeaturelessModel();
        CheckSignal();
        int[] unbounded = UnboundedFeatures();
        warnings.AddAbout(
            new LeakSearch(problem, path.Selected, chosen, accuracy, HasPoissonNoise).Find(unbounded),
            Kind.PossibleLeak,
            names => $"The label is predicted almost perfectly, mainly by {names}, which may leak it.",
            "Leave out any feature that is computed from the label, or recorded only once it is known.");
        warnings.AddAbout(
            unbounded,
            Kind.UnboundedCoefficients,
            names => $"The data do not bound the coefficients of {names}: at one end of such a feature, {Outcome()}. "
                + "The direction is informative, but the size is not.",
            "Do not quote these sizes, and check that none of these features gives the label away.");
    }

    private string Outcome() => _family switch
    {
        UniLassoFamily.Binomial => "all rows are in one class",
        UniLassoFamily.Poisson => "all counts are 0",
        _ => "no event occurs, or all occur first",
    };

    private void CheckPath()
    {
        if (path.Unconverged is [int first, ..])
        {
            warnings.Add(
                Kind.NotConverged,
                Invariant(
                    $"{path.Unconverged.Length} λ value(s), from {path.Lambdas[first]:G4} down, did not converge ")
                + Invariant($"within {_options.MaximumNumberOfIterations} iteration(s)."),
                "Raise MaximumNumberOfIterations or ConvergenceTolerance.",
                ("lambdas", path.Unconverged.Length));
        }

        if (path.IsStillFalling && _options.LambdaMinRatio is not null)
        {
            warnings.Add(
                Kind.ErrorStillFalling,
                "The cross-validation error was still falling at the last λ, so a smaller one may predict better.",
                "Lower LambdaMinRatio, or leave it unset.");
        }
    }

    private void CheckExactFit()
    {
        if (chosen.DevianceExplained < 0.999)
            return;

        // A count of 0 can be fitted exactly only by a coefficient that runs away.
        int rows = problem.Features.RowCount;
        bool hasZeroCounts = _family == UniLassoFamily.Poisson && problem.Data.Labels.AsSpan(0, rows).Contains(0);
        if (_family is UniLassoFamily.Binomial or UniLassoFamily.Cox)
        {
            warnings.Add(
                Kind.Separation,
                "The features separate the training rows almost perfectly, so the size of the coefficients is set "
                + "by λ, not by the data, and probabilities are overconfident.",
                "Check that no feature gives the label away.");
        }
        else if (path.Selected.Indices.Length >= problem.Response.RowCount / 2 - 0.5
            || (hasZeroCounts && !HasPoissonNoise))
        {
            warnings.Add(
                Kind.ExactFit,
                "The fit reproduces the training rows almost exactly, so the data do not bound its coefficients and it "
                + "may predict new rows badly.",
                "Use a larger λ, more rows or fewer features.");
        }
    }

    private void CheckAgainstFeaturelessModel()
    {
        if (accuracy is null || _family == UniLassoFamily.Cox || path.Selected.Indices.Length == 0)
            return;
        AccuracyFigure error = accuracy[_family switch
        {
            UniLassoFamily.Gaussian => ComparisonMetric.MeanSquaredError,
            UniLassoFamily.Binomial => ComparisonMetric.LogLoss,
            _ => ComparisonMetric.PoissonDeviance,
        }];
        if (error.Model > WorseThanNothing * error.Featureless && error.Featureless > 0)
        {
            warnings.Add(
                Kind.WorseThanFeatureless,
                Invariant($"On held-out rows the model does worse than one without features: its {error.Metric.Name} ")
                + Invariant($"is {error.Model:G3}, against {error.Featureless:G3}."),
                "Let cross-validation choose λ by deviance, add rows, or look for outliers.");
        }
    }

    /// <summary>
    /// The least of many errors is often below the first by chance, and then keeps features of pure noise.
    /// </summary>
    private void CheckSignal()
    {
        if (chosen.IsPolish || path.Errors is not { } errors || path.SelectedIndex != errors.MinimumIndex)
            return;
        int selected = path.Selected.Indices.Length;
        bool startsEmpty = path.Models[0].Indices.All(feature => _summary.Statuses[feature] != FeatureStatus.Candidate);
        (double gain, double noise) = errors.Excess(0, errors, path.SelectedIndex);
        if (startsEmpty && selected > path.Models[0].Indices.Length && gain < noise)
        {
            warnings.Add(
                Kind.NoClearSignal,
                "The selected features lower the held-out error by less than the noise in that gain, so they may have "
                + "been chosen by chance.",
                "Treat them as leads to confirm on more rows.");
        }
    }

    /// <summary>The model's features whose likelihood has no maximum, the largest effects first.</summary>
    private int[] UnboundedFeatures()
    {
        if (_family == UniLassoFamily.Gaussian)
            return [];

        // One step from the covariates' model does not tell, but what is unbounded alone is so beside them too.
        LinearModel model = path.Selected;
        int[] selected = Array.FindAll(model.Indices, feature => _summary.Statuses[feature] == FeatureStatus.Candidate);
        bool isKnown = problem.Settings is { TakesOneStep: false, FitsSlopes: true };
        IEnumerable<int> unbounded = model.Indices.Where(feature => _summary.IsUnbounded[feature])
            .Union(isKnown ? [] : UnboundedAlone(selected))
            .Union(UnboundedTogether(model.Indices));
        return [.. unbounded.OrderByDescending(feature => Math.Abs(model.At(feature)) * _summary.Deviations[feature])];
    }

    private int[] UnboundedAlone(int[] features)
    {
        Response response = problem.Response;
        var settings = new StageOneSettings(Steps: 1, Ridge: 0, problem.Features is SparseFeatures);
        StageOne stageOne = response.Family.CreateStageOne(response.Weights, settings);
        var sample = new FeatureSample(problem.Features, stageOne.Rows, unitWeight: null);
        UnivariateFitter fitter = stageOne.CreateFitter!();
        return Array.FindAll(features, feature =>
        {
            problem.Context.Workers.ThrowIfCanceled();
            sample.Load(feature);
            return fitter.Fit(sample).IsUnbounded;
        });
    }

    /// <summary>Without a penalty, features that separate the rows only together are unbounded too.</summary>
    private int[] UnboundedTogether(int[] features)
    {
        // With more, the Newton steps would cost more than the fit.
        const int MostFeatures = 200;
        bool isUnpenalised = chosen.Lambda == 0 && features.Length is > 1 and <= MostFeatures;
        if (!isUnpenalised || !MayChooseNoPenalty(problem.Context.Request))
            return [];
        int[] fitted = Array.FindAll(features, feature => feature != problem.Settings.Roles.Offset);
        return CovariateFit.Fit(problem.Features, fitted, problem.Response, problem.Context.Workers).Unbounded;
    }
}
