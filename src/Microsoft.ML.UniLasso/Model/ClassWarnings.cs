using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>The warnings of all of a model's reports. The Reporting package compiles this file too.</summary>
internal static class ClassWarnings
{
    private const int MostNamed = 8;

    /// <summary>Each kind once. One that concerns only some classes, or differs between them, says which.</summary>
    public static string[] Merge(IReadOnlyList<UniLassoReport> reports)
    {
        var kinds = reports
            .SelectMany(report => report.WarningDetails, (report, warning) => (Report: report, Warning: warning))
            .GroupBy(
                each => (each.Warning.Kind, each.Warning.Kind == UniLassoWarningKind.Other ? $"{each.Warning}" : ""));
        return [.. kinds.Select(kind =>
        {
            string text = $"{kind.First().Warning}";
            UniLassoReport[] alike = [.. kind.Where(each => $"{each.Warning}" == text).Select(each => each.Report)];
            UniLassoReport[] others = [.. kind.Select(each => each.Report).Except(alike)];
            return alike.Length >= reports.Count ? text
                : others.Length == 0 ? $"Class {Names(alike)}: {text}"
                : $"Class {Names(alike)}: {text} The same holds, with other details, for {Names(others)}.";
        })];
    }

    private static string Names(UniLassoReport[] reports)
    {
        string named = string.Join(", ", reports.Take(MostNamed).Select(report => $"'{report.ClassName}'"));
        return reports.Length <= MostNamed ? named : Invariant($"{named} and {reports.Length - MostNamed} more");
    }
}
