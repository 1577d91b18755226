using static System.FormattableString;
using Kind = Microsoft.ML.UniLasso.UniLassoWarningKind;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Warns of what is amiss in the labels, the weights and the features, whatever the model.</summary>
internal sealed class DataChecks(TrainingData data, TrainingRequest request, FitWarnings warnings)
{
    // Float32 has seven digits; a mean of this many deviations leaves three for the feature's variation.
    private const double LargestMean = 1e4;

    private const int FewRows = 10;

    public static void RequireRowsForCovariates(LabelProblem problem)
    {
        int covariates = problem.Settings.Roles.Covariates.Length;
        double rows = problem.Response.RowCount;
        if (covariates > 0 && covariates >= rows)
        {
            throw new InvalidOperationException(
                Invariant($"There are {covariates} covariates for {rows} rows, so they alone would fit every row. ")
                + "Name fewer covariates, and let the fit select among the others.");
        }
    }

    public void Check(double[] labels, FeatureSummary summary)
    {
        CheckLabels(labels.AsSpan(0, data.Features.RowCount));
        if (data.Features.RowCount > 1 && data.UnitWeight is null && data.Weights.Max() > 0.5)
        {
            warnings.Add(
                Kind.DominantWeight,
                $"One row has over half of the weight in '{request.Options.ExampleWeightColumnName}', "
                + "so the model rests on that row.",
                "Check or cap the weights.");
        }

        CheckFeatures(summary);
    }

    private void CheckFeatures(FeatureSummary summary)
    {
        int[] With(FeatureStatus status) => summary.Where(feature => summary.Statuses[feature] == status);
        void LeftOut(int[] features, Kind kind, string why, string advice = "") =>
            warnings.AddAbout(features, kind, names => $"Left out {names}: {why}.", advice);

        // Rare words and pixels are left out as a matter of course.
        int[] seenOnce = With(FeatureStatus.SeenOnce);
        string merge = Array.Exists(seenOnce, data.IsCategory) ? "Merge rare categories to use them." : "";
        LeftOut(With(FeatureStatus.Constant), Kind.ConstantFeatures, "constant over the training rows");
        LeftOut(seenOnce, Kind.FeaturesSeenOnce, "constant but for one row, which leaves no leave-one-out fit", merge);
        LeftOut(With(FeatureStatus.NoScore), Kind.FeaturesWithoutScore, "ExternalScores has no score for them");
        LeftOut(
            With(FeatureStatus.Dominated),
            Kind.DominatedFeatures,
            "one row holds nearly all the variation",
            "Correct, clip or transform that value.");
        warnings.AddAbout(
            summary.Where(feature => summary.Deviations[feature] > 0
                && Math.Abs(summary.Means[feature]) > LargestMean * summary.Deviations[feature]),
            Kind.LargeMean,
            names => $"The mean of {names} is over 10,000 times the standard deviation, so float32 keeps few digits of "
                + "the variation, in training and in scoring.",
            "Subtract a constant before converting to Single.");
    }

    private void CheckLabels(ReadOnlySpan<double> labels)
    {
        if (request.Family is UniLassoFamily.Gaussian or UniLassoFamily.Poisson)
        {
            if (labels.Count(labels[0]) == labels.Length)
            {
                string finding =
                    $"The label column '{request.LabelColumnName}' is constant, so the model is that constant.";
                warnings.Add(Kind.ConstantLabel, finding, "");
            }

            return;
        }

        bool isSurvival = request.Family == UniLassoFamily.Cox;
        double positives = 0, negatives = 0;
        for (int row = 0; row < labels.Length; row++)
        {
            double count = Math.Round(data.Weights[row] / data.UnitWeight ?? 1);
            bool isPositive = isSurvival ? data.Events[row] : labels[row] == 1;
            positives += isPositive ? count : 0;
            negatives += isPositive ? 0 : count;
        }

        double rare = isSurvival ? positives : Math.Min(positives, negatives);
        int folds = data.Folds.Count;
        if (rare == 0)
        {
            warnings.Add(Kind.EmptyClass, "This class has no training rows, so its probability is always near 0.", "");
        }
        else if (rare < Math.Min(folds, FewRows))
        {
            string what = isSurvival ? "have an event" : "are in the rarer class";
            string finding = Invariant(
                $"Only {rare} row(s) {what}, for {folds} folds, so the choice of λ is unreliable.");
            warnings.Add(Kind.RareClass, finding, "Add rows, or use fewer folds.", ("rows", rare), ("folds", folds));
        }
    }
}
