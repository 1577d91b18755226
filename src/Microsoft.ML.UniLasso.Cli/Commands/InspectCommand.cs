using System.CommandLine;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>unilasso inspect.</summary>
internal sealed class InspectCommand : CliCommand
{
    private readonly Argument<string> _model;
    private readonly Option<string?> _report;
    private readonly Option<bool> _json;

    public InspectCommand(Terminal terminal, CancellationToken cancellation)
        : base("inspect", "Show a saved model: its task, its coefficients and the columns that it needs.")
    {
        _model = this.AddFile("model", "The model.zip to show.");
        _report = this.AddText("--report", "page.html", "Save a page with the plots of the fit.");
        _json = this.AddJson();
        SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(_model);
        using var reportFile = OutputFile.Start(parsed.GetValue(_report), "--report", path);
        var model = SavedModel.Load(new MLContext(), path);
        if (reportFile is not null && model.Reports.Count == 0)
            throw new ToolException(
                $"{path} carries no uniLasso report, so there is nothing to plot. Leave out --report.");
        Array.ForEach(model.Manifest.Warnings, terminal.Warn);
        FitWarnings.PassOn(model, terminal);

        reportFile?.WriteText(page => page.Write(Pages.Of(model, test: null, path, terminal)));
        OutputFile.Commit(cancellation, reportFile);
        if (parsed.GetValue(_json))
        {
            terminal.WriteResult(ModelJson.Of(model));
            return;
        }

        ModelSummary.Write(model, isInferred: false, terminal);
        string[] required = [.. model.Inputs.Required(model).Select(column => column.Name)];
        terminal.WriteLine(required.Length == 0
            ? "It needs no columns to predict."
            : $"To predict, it needs {Wording.List(required, most: 50)}.");
        terminal.WriteSaved("the report", reportFile);
    }
}
