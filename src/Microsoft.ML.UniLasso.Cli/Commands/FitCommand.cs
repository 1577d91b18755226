using System.CommandLine;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Training;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>unilasso fit.</summary>
internal sealed class FitCommand : CliCommand
{
    private readonly TrainingFlags _training;
    private readonly Option<UniLassoMethod?> _method;
    private readonly Option<bool> _polish;
    private readonly Option<string?> _out;
    private readonly Option<string?> _report;
    private readonly Option<bool> _json;

    public FitCommand(Terminal terminal, CancellationToken cancellation)
        : base("fit", "Fit a sparse model, show it and save it.")
    {
        _training = new TrainingFlags(this, "The number of folds that choose lambda. Default: 10.");
        _out = this.AddText("--out", "model.zip", "Save the model.");
        _report = this.AddText("--report", "page.html", "Save a page with the plots of the fit.");
        _json = this.AddJson();
        _method = this.AddEnum<UniLassoMethod>("--method", "The way to fit. Default: unilasso.");
        _polish = this.AddSwitch("--polish", "Add a lasso on what uniLasso leaves unexplained.");
        SetAction(parsed => Run(parsed, terminal, cancellation));
    }

    private static string Describe(UniLassoProgress progress) => progress.Stage switch
    {
        UniLassoStage.Reading => "Reading",
        UniLassoStage.UnivariateFits => "Fitting each feature alone",
        UniLassoStage.Polish => "Polishing",
        _ => "Fitting the path",
    } + (progress.Total > 0 ? $" ({100 * progress.Completed / progress.Total}%)" : "");

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var request = _training.Read(parsed);
        var method = parsed.GetValue(_method) ?? UniLassoMethod.UniLasso;
        if (parsed.GetValue(_polish) && method != UniLassoMethod.UniLasso)
            throw ToolException.Usage("--polish goes only with --method unilasso.");
        if (method == UniLassoMethod.UniReg && _training.SelectsByError(parsed))
            throw ToolException.Usage("--method unireg has no lambda to choose. Leave out --selection.");
        if (_training.SkipsFolds(parsed) && _training.Folds(parsed) is not null)
            throw ToolException.Usage("--cv none uses no folds. Leave out --cv or --folds.");
        using var modelFile = OutputFile.Start(parsed.GetValue(_out), "--out", request.Path);
        using var reportFile = OutputFile.Start(parsed.GetValue(_report), "--report", request.Path, parsed.GetValue(_out));
        using var data = TrainingSet.Open(request, terminal.Warn, cancellation);

        var ml = new MLContext();
        var model = terminal.WithStatus("Reading", setStatus =>
        {
            var trainer = TrainerFactory.Create(ml, data.Manifest.Task, method, options =>
            {
                _training.Configure(parsed, data, options);
                options.NumberOfFolds = _training.Folds(parsed) ?? options.NumberOfFolds;
                options.Polish = parsed.GetValue(_polish);
                options.Progress = new DirectProgress<UniLassoProgress>(progress => setStatus(Describe(progress)));
                options.CancellationToken = cancellation;
            });
            var fitted = new Featurizer(ml, data.Inputs).Append(trainer).Fit(data.Data);
            return SavedModel.Create(ml, Featurizer.StockSteps(fitted), data.Data, data.Inputs, data.Manifest);
        });
        ModelSummary.Warn(model, terminal);

        modelFile?.Write(stream => model.Save(ml, stream));
        reportFile?.WriteText(writer => writer.Write(ModelSummary.ToHtml(model, request.Path)));
        OutputFile.Commit(cancellation, modelFile, reportFile);
        if (parsed.GetValue(_json))
        {
            terminal.WriteJson(ModelJson.Of(model, terminal));
            return;
        }

        ModelSummary.Write(model, isInferred: request.Task is null, terminal);
        if (modelFile is null)
            terminal.WriteLine("The model was not saved. Pass --out model.zip to keep it.");
        terminal.WriteSaved("the model", modelFile);
        terminal.WriteSaved("the report", reportFile);
    }
}
