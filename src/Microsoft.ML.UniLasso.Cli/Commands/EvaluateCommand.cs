using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Cli.Evaluation;
using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Plink;
using Microsoft.ML.UniLasso.Reporting;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>unilasso evaluate.</summary>
internal sealed class EvaluateCommand : CliCommand
{
    private readonly Argument<string> _model;
    private readonly Argument<string> _data;
    private readonly Option<string?> _report;
    private readonly Option<bool> _json;
    private readonly RoleFlags _roles;
    private readonly Option<string?> _positive;
    private readonly ReadingFlags _reading;
    private readonly PlinkFlags _plink;

    public EvaluateCommand(Terminal terminal, CancellationToken cancellation)
        : base("evaluate", "Measure a saved model on labelled rows. Their columns are by default named as in training.")
    {
        _model = this.AddFile("model", "The model.zip to measure.");
        _data = this.AddFile("data", "The CSV, Excel or Parquet file of labelled rows; - for standard input.");
        _report = this.AddText("--report", "page.html", "Save the figures as a page with plots.");
        _json = this.AddJson();
        _roles = new RoleFlags(
            this,
            [ColumnUse.Label, ColumnUse.Time, ColumnUse.Event, ColumnUse.Weights, ColumnUse.Counts,
                ColumnUse.Strata, ColumnUse.Entry]);
        _positive =
            this.AddText("--positive", "value", "This file's positive class or event, if it is not the model's.");
        _reading = new ReadingFlags(this);
        _plink = new PlinkFlags(this);
        SetAction(parsed => Run(parsed, terminal, terminal.Feedback(cancellation)));
    }

    private void Run(ParseResult parsed, Terminal terminal, Feedback feedback)
    {
        string modelPath = parsed.GetRequiredValue(_model);
        PlinkRequest? plink = _plink.Read(parsed);
        var request = new TestRequest(
            plink?.Name ?? parsed.GetRequiredValue(_data),
            _reading.Read(parsed),
            _roles.Read(parsed),
            parsed.GetValue(_positive));
        IEnumerable<string?> inputs = plink?.InputFiles ?? [request.Path, request.Reading.LabelsPath];
        using var reportFile = OutputFile.Start(parsed.GetValue(_report), "--report", [modelPath, .. inputs]);
        using var scratch = new Scratch();
        var ml = new MLContext();
        var model = SavedModel.Load(ml, modelPath);
        TestResult test = plink is null
            ? TestSet.Measure(ml, model, request, scratch, feedback)
            : new PlinkScoring(ml, model, plink, feedback).Measure(request);

        reportFile?.WriteText(
            page => page.Write(test.Accuracy.ToHtml(Pages.Options(model.Manifest, request.Path, terminal))));
        OutputFile.Commit(feedback.Cancellation, reportFile);
        if (parsed.GetValue(_json))
        {
            JsonObject result = AccuracySummary.ToJson(test);
            result["task"] = Json.Word(model.Manifest.Task);
            result["classes"] = Json.Array(model.Manifest.Task == TaskKind.Survival ? [] : model.Manifest.Classes);
            result["positive"] = model.Manifest.Positive;
            terminal.WriteResult(result);
            return;
        }

        AccuracySummary.Write(test, model.Manifest, terminal);
        terminal.WriteSaved("the report", reportFile);
    }
}
