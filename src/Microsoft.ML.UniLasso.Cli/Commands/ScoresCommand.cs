using System.CommandLine;
using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Training;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>unilasso scores.</summary>
internal sealed class ScoresCommand : CliCommand
{
    // The slopes come before the path, so one penalty that keeps no feature is enough.
    private static readonly FitSettings SlopesOnly = new() { Scheme = CrossValidationScheme.None, Lambdas = [1e30] };

    private readonly TrainingFlags _training;
    private readonly Option<string?> _out;
    private readonly Option<bool> _json;

    public ScoresCommand(Terminal terminal, CancellationToken cancellation)
        : base("scores", "Save each feature's own slope, for another site's --external-scores. No rows are shared.")
    {
        _out = this.AddText("--out", "scores.csv", "The file to save the scores in.");
        _json = this.AddJson();
        _training = new TrainingFlags(this, "A model.zip, or a data file to learn the slopes from.");
        SetAction(parsed => Run(parsed, terminal, terminal.Feedback(cancellation)));
    }

    private void Run(ParseResult parsed, Terminal terminal, Feedback feedback)
    {
        string path = _training.Path(parsed);
        string scoresPath = parsed.GetValue(_out) ?? throw ToolException.Usage("Name the file to save with --out.");
        TrainingRequest? request = SavedModel.IsOne(path) ? null : _training.Read(parsed);

        // The library saves the file; this only checks its name before the work.
        OutputFile.Start(scoresPath, "--out", path, request?.Reading.LabelsPath)?.Dispose();
        using var scratch = new Scratch();
        var ml = new MLContext();
        SavedModel model = request is null
            ? SavedModel.Load(ml, path)
            : Fitter.Fit(ml, new TrainingSet(ml, request, scratch, feedback), SlopesOnly, feedback);
        ExternalScores scores = ScoresFile.Of(model, path);
        scores.Save(scoresPath);

        if (parsed.GetValue(_json))
        {
            var result = ModelJson.OfTask(model.Manifest, model.Inputs);
            result["features"] = Json.Array(scores.Names!);
            terminal.WriteResult(result);
            return;
        }

        ModelSummary.WriteTask(model.Manifest, model.Inputs, isInferred: request is { Task: null }, terminal);
        terminal.WriteLine($"Saved the scores of {Wording.Count(scores.Slopes.Count, "feature")} as {scoresPath}.");
    }
}
