using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Plink;
using static Microsoft.ML.UniLasso.Cli.Wording;
using Kind = Microsoft.ML.UniLasso.UniLassoWarningKind;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Words the library's warnings for someone who has a file and flags, rather than a program.</summary>
internal static class FitWarnings
{
    /// <summary>Classes share most warnings, which are given once.</summary>
    public static void PassOn(SavedModel model, Terminal terminal)
    {
        Slot[]? features = (model.Inputs as ToolInputs)?.Features(model.OutputSchema);
        bool isPlink = model.Inputs is PlinkInputs;
        string Text(UniLassoWarning warning, UniLassoReport report) =>
            isPlink ? PlinkInputs.Word(warning) ?? Word(warning, report, model.Manifest, [])
            : features is null ? $"{warning}"
            : Word(warning, report, model.Manifest, [.. warning.Features.Select(slot => features[slot])]);

        // The warnings about PLINK files were given on loading, and the manifest has them.
        var warnings = model.Reports
            .SelectMany(report => report.WarningDetails, (report, warning) => (
                Class: report.ClassName ?? "", warning.Kind, Text: Text(warning, report)))
            .Where(each => !isPlink || each.Kind != Kind.GenotypeFiles);
        foreach (var kind in warnings.GroupBy(each => (each.Kind, each.Kind == Kind.Other ? each.Text : "")))
        {
            string text = kind.First().Text;
            string[] classes = [.. kind.Where(each => each.Text == text).Select(each => each.Class)];
            string[] others = [.. kind.Select(each => each.Class).Except(classes)];
            string likewise = others.Length > 0 ? $" Likewise for {List(others)}." : "";
            terminal.Warn(classes.Length == model.Reports.Count ? text : $"Class {List(classes)}: {text}{likewise}");
        }
    }

    private static string Word(UniLassoWarning warning, UniLassoReport report, Manifest manifest, Slot[] named)
    {
        string[] columns = [.. named.Select(feature => feature.Column.Name).Distinct()];
        string? weights = manifest.Columns.FirstOrDefault(column => column.Use == ColumnUse.Weights)?.Name;
        bool isUniReg = report.Method == UniLassoMethod.UniReg;
        string finding = warning.Kind switch
        {
            Kind.ConstantLabel => "The label is constant, so the model is that constant.",
            Kind.DominantWeight => "One row has over half of the weight, so the model rests on that row.",
            Kind.WeightsLookLikeCounts => $"The weights in {Quote(weights ?? "")} look like counts of identical rows. "
                + "As weights, each row is left out with all that it stands for, which can hide every effect.",
            Kind.FeaturesWithoutScore => $"Left out {Count((long)warning.Figures["features"], "feature")} that "
                + $"--external-scores has no score for: {List([.. named.Select(feature => feature.Name)])}.",
            Kind.PossibleLeak => $"The label is predicted almost perfectly, mainly from {List(columns)}, which may leak it.",
            _ => warning.Finding,
        };
        string advice = warning.Kind switch
        {
            Kind.OptimisticError => "Pass --cv both-stages.",
            Kind.SignConstraintCostly =>
                $"Pass --auto-polish{(isUniReg ? " in place of --method unireg" : "")}, which lets signs change.",
            Kind.WeightsLookLikeCounts => $"If they are counts, pass --counts {Quote(weights ?? "")} in place of --weights.",
            Kind.PossibleLeak => "Leave out any column that is computed from the label, or recorded only once that is "
                + $"known: --ignore '{string.Join(',', columns)}'.",
            Kind.LargeMean => "Subtract a constant in the file. If the numbers are codes, pass --categorical.",
            Kind.FeaturesSeenOnce when named.Any(feature => feature.Column.Use == ColumnUse.Categories) =>
                "To use rare categories, merge them in the file.",
            Kind.FeaturesSeenOnce or Kind.NotConverged or Kind.ErrorStillFalling => "",
            Kind.DominatedFeatures => "Correct that value, or name it with --missing if it stands for a missing one.",
            Kind.RareClass => "Add rows, or pass a smaller --folds.",
            Kind.ExactFit or Kind.WorseThanFeatureless when isUniReg => "Leave out --method unireg, to have a penalty.",
            Kind.ExactFit or Kind.WorseThanFeatureless => "Pass --selection 1se, add rows, or look for outliers.",
            Kind.StartStopWithoutKey => "Name the column of the subjects' ids with --group.",
            _ => warning.Advice,
        };
        return $"{finding} {advice}".TrimEnd();
    }
}
