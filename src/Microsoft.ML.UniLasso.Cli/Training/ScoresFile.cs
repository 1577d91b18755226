using Microsoft.ML.UniLasso.Cli.Models;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>The one-feature slopes that sites share, under the names that the tool gives features.</summary>
internal static class ScoresFile
{
    private const string OnlyOneClass = "Set one class against the rest with --positive.";

    /// <summary>The slopes of a model's features. Those that it left out have none.</summary>
    public static ExternalScores Of(SavedModel model, string name)
    {
        if (model.Reports is not [{ ClassName: null } report])
        {
            throw new ToolException(model.Reports.Count == 0
                ? $"{name} carries no uniLasso report, so it has no scores."
                : $"Scores are for one outcome, but {name} has several classes. {OnlyOneClass}");
        }

        int[] kept = [.. Enumerable.Range(0, report.FeatureNames.Count)
            .Except([.. report.LeftOutFeatures, .. report.Covariates])
            .Where(slot => slot != report.OffsetFeature)];
        return kept.Length == 0
            ? throw new ToolException($"No feature of {name} varies enough to have a score.")
            : ExternalScores.FromNames(
                kept.Select(slot => report.FeatureNames[slot]),
                kept.Select(slot => report.UnivariateSlopes[slot]),
                kept.Select(slot => report.UnivariateIntercepts[slot]));
    }

    /// <summary>The scores of the features that the data have. Another site may have had other categories.</summary>
    public static ExternalScores Load(string path, TrainingSet data)
    {
        if (!File.Exists(path))
            throw new ToolException($"There is no file {path} (--external-scores).");
        if (data.Manifest.Task == TaskKind.Multiclass)
            throw new ToolException($"--external-scores is for one outcome, not for several classes. {OnlyOneClass}");
        var scores = ExternalScores.Load(path);
        string[] features = [.. data.Featurizer.Features.Select(feature => feature.Name)];
        if (scores.Names is not { } names)
        {
            return scores.Slopes.Count == features.Length ? scores : throw new ToolException(
                $"{path} has {Count(scores.Slopes.Count, "score")} by position, but the data have "
                + $"{Count(features.Length, "feature")}. "
                + $"Give it a column 'feature' with their names: {List(features)}.");
        }

        HashSet<string> known = [.. features];
        int[] shared = [.. Enumerable.Range(0, names.Count).Where(i => known.Contains(names[i]))];
        string[] others = [.. names.Except(known)];
        if (shared.Length == 0)
            throw new ToolException($"{path} has scores for {List(others)}, but the features are {List(features)}.");
        if (others.Length > 0)
            data.Survey.Table.Feedback.Warn($"{path} has scores for {List(others)}, which are not features here.");
        return ExternalScores.FromNames(
            shared.Select(i => names[i]),
            shared.Select(i => scores.Slopes[i]),
            scores.Intercepts is { } intercepts ? shared.Select(i => intercepts[i]) : null);
    }
}
