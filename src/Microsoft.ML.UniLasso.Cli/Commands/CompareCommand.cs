using System.CommandLine;
using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Training;
using Microsoft.ML.UniLasso.Reporting;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>unilasso compare.</summary>
internal sealed class CompareCommand : CliCommand
{
    private readonly TrainingFlags _training;
    private readonly FitFlags _fit;
    private readonly Option<string?> _out;
    private readonly Option<Winner?> _winner;
    private readonly Option<string?> _report;
    private readonly Option<bool> _json;
    private readonly Option<TimeSpan?> _budget;

    public CompareCommand(Terminal terminal, CancellationToken cancellation)
        : base("compare", "Rank uniLasso, its variants and ML.NET's linear trainers on the same folds.")
    {
        _out = this.AddText("--out", "model.zip", "Refit the winner on all rows and save it.");
        _winner = this.AddEnum<Winner>(
            "--winner",
            "What --out saves: the most accurate, or the sparsest within one standard error of it. "
            + "Default: most-accurate.");
        _report = this.AddText("--report", "page.html", "Save the leaderboard as a page with plots.");
        _json = this.AddJson();
        _budget = this.AddParsed(
            "--time-budget",
            "seconds",
            "Stop comparing after this long.",
            "a positive number of seconds",
            ParseSeconds);
        _training = new TrainingFlags(this);
        _fit = new FitFlags(this, "The number of folds on which the candidates are scored. Default: 5.");
        SetAction(parsed => Run(parsed, terminal, terminal.Feedback(cancellation)));
    }

    private enum Winner
    {
        MostAccurate,
        Sparsest,
    }

    private static TimeSpan? ParseSeconds(string text) =>
        Flags.ParseNumber(text) is > 0 and < 1e6 and var seconds ? TimeSpan.FromSeconds(seconds) : null;

    private static string Reason(LeaderboardRow row) =>
        row.Status == CandidateStatus.OutOfTime ? "out of time. Raise --time-budget." : row.Error!;

    private void Run(ParseResult parsed, Terminal terminal, Feedback feedback)
    {
        TrainingRequest request = _training.Read(parsed);
        FitSettings settings = _fit.Read(parsed, request.Task);
        Flags.Refuse(
            parsed.GetValue(_winner) is not null && parsed.GetValue(_out) is null,
            "--winner chooses the model that --out saves. Pass --out as well.");
        string?[] inputs = [request.Path, request.Reading.LabelsPath, settings.ExternalScoresPath];
        using var modelFile = OutputFile.Start(parsed.GetValue(_out), "--out", inputs);
        using var reportFile = OutputFile.Start(parsed.GetValue(_report), "--report", [.. inputs, modelFile?.Name]);
        using var scratch = new Scratch();

        // ML.NET's own trainers draw their random numbers from the context.
        var ml = new MLContext(settings.Seed ?? 0);
        var data = new TrainingSet(ml, request, scratch, feedback);
        Leaderboard board = ComparisonRunner.Run(ml, data, settings, new ComparisonOptions
        {
            TimeBudget = parsed.GetValue(_budget),
            Progress = new DirectProgress<ComparisonProgress>(progress =>
                feedback.ShowStatus($"{progress.Candidate} ({progress.Completed} of {progress.Total} fits done)")),
            CancellationToken = feedback.Cancellation,
        });
        foreach (string warning in board.Warnings)
            terminal.Warn(warning);
        var winner = (parsed.GetValue(_winner) == Winner.Sparsest ? board.Sparsest : board.MostAccurate)
            ?? throw new ToolException($"No candidate finished. {board.Rows[0].Name}: {Reason(board.Rows[0])}");

        SavedModel Refit(LeaderboardRow row)
        {
            feedback.ShowStatus($"Refitting {row.Name}");
            var steps = Featurizer.StockSteps(row.Refit(feedback.Cancellation));
            return SavedModel.Create(ml, steps, data.Data, data.Inputs, data.Manifest with { Candidate = row.Name });
        }

        // A leak flatters every candidate, but only a fit can name its columns.
        LeaderboardRow? plain =
            board.Rows.FirstOrDefault(row => row is { Name: "uniLasso", Status: CandidateStatus.Completed });
        SavedModel? plainModel = plain is null ? null : Refit(plain);
        if (plainModel is not null)
            FitWarnings.PassOn(plainModel, terminal, FitWarnings.IsAboutData);
        modelFile?.Write(stream =>
        {
            SavedModel model = winner == plain ? plainModel! : Refit(winner);
            FitWarnings.PassOn(model, terminal, kind => plain is null || !FitWarnings.IsAboutData(kind));
            model.Save(ml, stream);
        });
        reportFile?.WriteText(page => page.Write(board.ToHtml(Pages.Options(data.Manifest, request.Path, terminal))));
        OutputFile.Commit(feedback.Cancellation, modelFile, reportFile);
        if (parsed.GetValue(_json))
        {
            var result = ModelJson.OfTask(data.Manifest, data.Inputs);
            LeaderboardSummary.AddTo(result, board);
            result["saved"] = modelFile is null ? null : winner.Name;
            terminal.WriteResult(result);
            return;
        }

        ModelSummary.WriteTask(data.Manifest, data.Inputs, isInferred: request.Task is null, terminal);
        LeaderboardSummary.Write(board, terminal);
        terminal.WriteSaved(winner.Name, modelFile);
        terminal.WriteSaved("the report", reportFile);
    }
}
