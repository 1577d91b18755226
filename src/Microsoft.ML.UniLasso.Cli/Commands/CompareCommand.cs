using System.CommandLine;
using System.Globalization;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Training;
using Microsoft.ML.UniLasso.Reporting;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>unilasso compare.</summary>
internal sealed class CompareCommand : CliCommand
{
    private readonly TrainingFlags _training;
    private readonly Option<string?> _out;
    private readonly Option<Winner?> _winner;
    private readonly Option<string?> _report;
    private readonly Option<bool> _json;
    private readonly Option<TimeSpan?> _budget;

    public CompareCommand(Terminal terminal, CancellationToken cancellation)
        : base("compare", "Rank uniLasso, its variants and ML.NET's linear trainers on the same folds.")
    {
        _training = new TrainingFlags(this, "The number of folds on which the candidates are scored. Default: 5.");
        _out = this.AddText("--out", "model.zip", "Refit the winner on all rows and save it.");
        _winner = this.AddEnum<Winner>("--winner", "What --out saves: the most accurate, or the sparsest within one standard error of it. Default: most-accurate.");
        _report = this.AddText("--report", "page.html", "Save the leaderboard as a page with plots.");
        _json = this.AddJson();
        _budget = this.AddParsed("--time-budget", "seconds", "Stop comparing after this long.", "a positive number of seconds", ParseSeconds);
        SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    private enum Winner
    {
        MostAccurate,
        Sparsest,
    }

    private static TimeSpan? ParseSeconds(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds) && seconds is > 0 and < 1e6
            ? TimeSpan.FromSeconds(seconds)
            : null;

    private static string Reason(LeaderboardRow row) =>
        row.Status == CandidateStatus.OutOfTime ? "out of time. Raise --time-budget." : LibraryAdvice.Reword(row.Error!);

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var request = _training.Read(parsed);
        if (parsed.GetValue(_winner) is not null && parsed.GetValue(_out) is null)
            throw ToolException.Usage("--winner chooses the model that --out saves. Pass --out as well.");
        using var modelFile = OutputFile.Start(parsed.GetValue(_out), "--out", request.Path);
        using var reportFile = OutputFile.Start(parsed.GetValue(_report), "--report", request.Path, parsed.GetValue(_out));
        using var data = TrainingSet.Open(request, terminal.Warn, cancellation);

        // ML.NET's own trainers draw their random numbers from the context.
        var ml = new MLContext(_training.Seed(parsed) ?? 0);
        var board = terminal.WithStatus("Reading", setStatus =>
        {
            var options = new ComparisonOptions
            {
                Seed = _training.Seed(parsed),
                TimeBudget = parsed.GetValue(_budget),
                ConfigureUniLasso = trainer => _training.Configure(parsed, data, trainer),
                Progress = new DirectProgress<ComparisonProgress>(
                    progress => setStatus($"{progress.Candidate} ({progress.Completed} of {progress.Total} fits done)")),
                CancellationToken = cancellation,
            };
            options.NumberOfFolds = _training.Folds(parsed) ?? options.NumberOfFolds;
            return ComparisonRunner.Run(ml, data, options);
        });
        foreach (string warning in board.Warnings)
            terminal.Warn(warning);
        var winner = (parsed.GetValue(_winner) == Winner.Sparsest ? board.Sparsest : board.MostAccurate)
            ?? throw new ToolException($"No candidate finished. {board.Rows[0].Name}: {Reason(board.Rows[0])}");

        modelFile?.Write(stream =>
        {
            var fitted = terminal.WithStatus($"Refitting {winner.Name}", _ => winner.Refit(cancellation));
            var model = SavedModel.Create(ml, Featurizer.StockSteps(fitted), data.Data, data.Inputs, data.Manifest with { Candidate = winner.Name });
            ModelSummary.Warn(model, terminal);
            model.Save(ml, stream);
        });
        reportFile?.WriteText(writer => writer.Write(board.ToHtml(ModelSummary.PageOptions(data.Manifest, request.Path))));
        OutputFile.Commit(cancellation, modelFile, reportFile);
        if (parsed.GetValue(_json))
        {
            var result = ModelJson.OfTask(data.Manifest, data.Inputs);
            LeaderboardSummary.AddTo(result, board);
            result["saved"] = modelFile is null ? null : winner.Name;
            result["warnings"] = terminal.Warnings;
            terminal.WriteJson(result);
            return;
        }

        ModelSummary.WriteTask(data.Manifest, data.Inputs, isInferred: request.Task is null, terminal);
        LeaderboardSummary.Write(board, terminal);
        terminal.WriteSaved(winner.Name, modelFile);
        terminal.WriteSaved("the report", reportFile);
    }
}
