using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Plink;
using static Microsoft.ML.UniLasso.Cli.Wording;
using Kind = Microsoft.ML.UniLasso.UniLassoWarningKind;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Passes a fit's warnings on to the terminal.</summary>
internal static class FitWarnings
{
    /// <summary>Whether a kind is about the file, and so holds for any model of it.</summary>
    public static bool IsAboutData(Kind kind) => kind is Kind.PossibleLeak or Kind.WeightsLookLikeCounts
        or Kind.DominantWeight or Kind.DominatedFeatures or Kind.StartStopWithoutKey;

    /// <summary>Classes share most warnings, which are given once.</summary>
    public static void PassOn(SavedModel model, Terminal terminal, Func<Kind, bool>? isWanted = null)
    {
        Slot[]? features = (model.Inputs as ToolInputs)?.Features(model.OutputSchema);

        // The warnings about PLINK files were given on loading. A program's model keeps the library's advice.
        string? Text(UniLassoWarning warning, UniLassoReport report) => model.Inputs switch
        {
            PlinkInputs when warning.Kind == Kind.GenotypeFiles => null,
            PlinkInputs => PlinkInputs.Word(warning) ?? new WarningText(warning, report, model.Manifest, []).Word(),
            _ when features is null => $"{warning}",
            _ => new WarningText(warning, report, model.Manifest, features).Word(),
        };

        var warnings = model.Reports
            .SelectMany(report => report.WarningDetails, (report, warning) => (
                Class: report.ClassName ?? "", warning.Kind, Text: Text(warning, report)))
            .Where(each => each.Text is not null && isWanted?.Invoke(each.Kind) != false);
        foreach (var kind in warnings.GroupBy(each => (each.Kind, each.Kind == Kind.Other ? each.Text : "")))
        {
            string text = kind.First().Text!;
            string[] classes = [.. kind.Where(each => each.Text == text).Select(each => each.Class)];
            string[] others = [.. kind.Select(each => each.Class).Except(classes)];
            string likewise = others.Length > 0 ? $" Likewise for {List(others)}." : "";
            terminal.Warn(classes.Length == model.Reports.Count ? text : $"Class {List(classes)}: {text}{likewise}");
        }
    }
}
