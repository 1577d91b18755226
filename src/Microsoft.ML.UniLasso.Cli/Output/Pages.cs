using Microsoft.ML.UniLasso.Cli.Evaluation;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Reporting;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>What the tool adds to the library's pages.</summary>
internal static class Pages
{
    public static string Of(SavedModel model, TestResult? test, string path, Terminal terminal)
    {
        ReportOptions options = Options(model.Manifest, path, terminal);
        if (test is not null)
        {
            List<string[]> figures = AccuracySummary.Table(test);
            options.Tables.Insert(0, new ReportTable(AccuracySummary.Title(test), figures[0], figures.Skip(1)));
        }

        return model.Reports.ToHtml(options);
    }

    public static ReportOptions Options(Manifest manifest, string path, Terminal terminal)
    {
        string? outcome = manifest.Positive is { } positive && (manifest.Label ?? manifest.Event) is { } column
            ? $"{column} = {positive}"
            : manifest.Label;
        var options = new ReportOptions
        {
            Title = outcome is null ? Path.GetFileName(path) : $"{Path.GetFileName(path)}: {outcome}",
            Warnings = terminal.Warnings,
        };
        if (manifest.Columns.Length > 0)
        {
            options.Tables.Add(new ReportTable(
                "Columns of the training file", ColumnTable.Headings, ColumnTable.Rows(manifest.Columns)));
        }

        return options;
    }
}
