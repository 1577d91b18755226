using System.CommandLine;
using Microsoft.ML.UniLasso.Cli.Evaluation;
using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Plink;
using Microsoft.ML.UniLasso.Cli.Reading;
using Microsoft.ML.UniLasso.Cli.Training;
using Microsoft.ML.UniLasso.Genomics;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>unilasso fit.</summary>
internal sealed class FitCommand : CliCommand
{
    private readonly TrainingFlags _training;
    private readonly FitFlags _fit;
    private readonly PlinkFlags _plink;
    private readonly Option<UniLassoMethod?> _method;
    private readonly Option<bool> _polish;
    private readonly Option<string?> _out;
    private readonly Option<string?> _report;
    private readonly Option<string?> _test;
    private readonly Option<string?> _testSheet;
    private readonly Option<bool> _json;

    public FitCommand(Terminal terminal, MpiSession? mpi, CancellationToken cancellation)
        : base("fit", "Fit a sparse model, show it and save it.")
    {
        _out = this.AddText("--out", "model.zip", "Save the model.");
        _report = this.AddText("--report", "page.html", "Save a page with the plots of the fit.");
        _test = this.AddText("--test", "file", "Also measure the model on the labelled rows of this file.");
        _testSheet = this.AddText("--test-sheet", "name", "The sheet of the --test workbook.");
        _json = this.AddJson();
        _training = new TrainingFlags(this);
        _method = this.AddEnum<UniLassoMethod>("--method", "The way to fit. Default: unilasso.");
        _polish = this.AddSwitch("--polish", "Add a lasso on what uniLasso leaves unexplained.");
        _fit = new FitFlags(this, "The number of folds that choose lambda. Default: 10.");
        _plink = new PlinkFlags(this, fits: true);
        SetAction(parsed => Run(parsed, terminal, mpi, terminal.Feedback(cancellation)));
    }

    private FitSettings ReadSettings(ParseResult parsed, TaskKind? task)
    {
        FitSettings settings = _fit.Read(parsed, task) with
        {
            Method = parsed.GetValue(_method) ?? UniLassoMethod.UniLasso,
            Polish = parsed.GetValue(_polish),
        };
        Flags.Refuse(settings is { Polish: true, AutoPolish: true }, "Pass --polish or --auto-polish, not both.");
        Flags.Refuse(
            (settings.Polish || settings.AutoPolish) && settings.Method != UniLassoMethod.UniLasso,
            "--polish and --auto-polish go only with --method unilasso.");
        Flags.Refuse(
            settings.Method == UniLassoMethod.UniReg && (settings.SelectsByError || settings.EarlyStopping == true),
            "--method unireg has no lambda to choose. Leave out --selection and --early-stopping.");
        Flags.Refuse(
            settings is { Method: UniLassoMethod.Lasso, ExternalScoresPath: not null },
            "--method lasso uses no scores. Leave out --method or --external-scores.");
        Flags.Refuse(
            settings is { Scheme: CrossValidationScheme.None, Folds: not null },
            "--cv none uses no folds. Leave out --cv or --folds.");
        return settings;
    }

    /// <summary>
    /// The test file is read by the training file's flags. It is the same workbook, if only a sheet is named.
    /// </summary>
    private TestRequest? ReadTest(ParseResult parsed, TrainingRequest training)
    {
        string? sheet = parsed.GetValue(_testSheet);
        if ((parsed.GetValue(_test) ?? (sheet is null ? null : training.Path)) is not { } path)
            return null;
        Flags.Refuse(path == training.Path && sheet is null, "--test needs other rows than those that are fitted.");
        if (path != "-" && !File.Exists(path))
            throw new ToolException($"There is no file {path} (--test).");
        ReadingOptions reading = training.Reading with { Format = training.Reading.Format with { Sheet = sheet } };
        return new TestRequest(path, reading, new Dictionary<ColumnUse, string>());
    }

    private void Run(ParseResult parsed, Terminal terminal, MpiSession? mpi, Feedback feedback)
    {
        PlinkRequest? plink = _plink.Read(parsed);
        TrainingRequest request = _training.Read(parsed, plink?.Name);
        FitSettings settings = ReadSettings(parsed, request.Task);
        TestRequest? testRequest = ReadTest(parsed, request);
        string?[] inputs = [request.Path, testRequest?.Path, request.Reading.LabelsPath, settings.ExternalScoresPath];
        inputs = plink is null ? inputs : [.. plink.InputFiles];
        using var modelFile = OutputFile.Start(parsed.GetValue(_out), "--out", inputs);
        using var reportFile = OutputFile.Start(parsed.GetValue(_report), "--report", [.. inputs, modelFile?.Name]);
        using var scoreFile =
            OutputFile.Start(plink?.ScoreFile, "--score-file", [.. inputs, modelFile?.Name, reportFile?.Name]);
        using var scratch = new Scratch();

        var ml = new MLContext();
        SavedModel model = plink is null
            ? Fitter.Fit(ml, new TrainingSet(ml, request, scratch, feedback), settings, feedback)
            : PlinkFitter.Fit(ml, plink, request, settings, mpi, feedback);
        FitWarnings.PassOn(model, terminal);
        TestResult? test = testRequest is null ? null : TestSet.Measure(ml, model, testRequest, scratch, feedback);

        modelFile?.Write(stream => model.Save(ml, stream));
        reportFile?.WriteText(page => page.Write(Pages.Of(model, test, request.Path, terminal)));
        scoreFile?.WriteText(PlinkScoring.ScoreOf(model).Write);
        OutputFile.Commit(feedback.Cancellation, modelFile, reportFile, scoreFile);
        if (parsed.GetValue(_json))
        {
            terminal.WriteResult(ModelJson.Of(model, test));
            return;
        }

        ModelSummary.Write(model, isInferred: request.Task is null, terminal);
        if (test is not null)
            AccuracySummary.Write(test, model.Manifest, terminal);
        if (mpi is not null)
        {
            // A launcher may have bound each rank to one core.
            string threads = Wording.Count(settings.Threads ?? Environment.ProcessorCount, "thread");
            terminal.WriteLine($"Fitted on {Wording.Count(mpi.Size, "MPI rank")}, with {threads} on rank 0.");
        }

        if (modelFile is null)
            terminal.WriteLine("The model was not saved. Pass --out model.zip to keep it.");
        terminal.WriteSaved("the model", modelFile);
        terminal.WriteSaved("the report", reportFile);
        terminal.WriteSaved("the weights for plink2 --score", scoreFile);
    }
}
