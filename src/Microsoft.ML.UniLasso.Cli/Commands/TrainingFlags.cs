using System.CommandLine;
using System.Globalization;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Training;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>The flags that fit and compare share.</summary>
internal sealed class TrainingFlags(CliCommand command, string foldsDescription)
{
    private readonly Argument<string> _file = command.AddFile("data", "The CSV file to learn from; - for standard input.");
    private readonly Option<string?> _label = command.AddText("--label", "column", "The column to predict.");
    private readonly Option<string?> _time = command.AddText("--time", "column", "Survival: the time of the event or of censoring.");
    private readonly Option<string?> _event = command.AddText("--event", "column", "Survival: whether the event happened.");

    private readonly Option<double[]?> _horizons = command.AddParsed(
        "--horizons", "times", "Survival: the times at which to predict survival, such as 365,1825.", "times of 0 or more with commas between", ParseTimes);

    private readonly Option<TaskKind?> _task = command.AddEnum<TaskKind>("--task", "The kind of model. Default: inferred from the label.");
    private readonly Option<string?> _positive = command.AddText("--positive", "value", "The positive class, or the value that means an event.");
    private readonly Option<string[]> _ignore = command.AddList("--ignore", "columns", "Columns to leave out, with commas between.");
    private readonly Option<string[]> _categorical = command.AddList("--categorical", "columns", "Columns to read as categories, whatever they look like.");
    private readonly Option<string?> _weights = command.AddText("--weights", "column", "The column of row weights.");
    private readonly Option<string?> _group = command.AddText("--group", "column", "Rows with equal values in this column share a fold.");

    private readonly Option<int?> _folds = command.AddParsed<int?>(
        "--folds", "count", foldsDescription, "a whole number of 2 or more", text => ParseWhole(text) is >= 2 and var folds ? folds : null);

    private readonly Option<int?> _seed = command.AddParsed("--seed", "number", "The seed of the folds. Default: a constant.", "a whole number", ParseWhole);

    private readonly Option<LambdaSelection?> _selection = command.AddChoice(
        "--selection",
        "The lambda with the least error, the largest within one standard error of that, or the smallest. Default: min.",
        ("min", LambdaSelection.MinimumError),
        ("1se", LambdaSelection.OneStandardError),
        ("smallest", LambdaSelection.Smallest));

    private readonly Option<CrossValidationScheme?> _scheme =
        command.AddEnum<CrossValidationScheme>("--cv", "What the folds that choose lambda redo. Default: second-stage.");

    private readonly ReadingFlags _reading = new(command);

    public int? Folds(ParseResult parsed) => parsed.GetValue(_folds);

    public int? Seed(ParseResult parsed) => parsed.GetValue(_seed);

    /// <summary>Whether --selection asks for a lambda that only cross-validation can find.</summary>
    public bool SelectsByError(ParseResult parsed) => parsed.GetValue(_selection) is LambdaSelection.MinimumError or LambdaSelection.OneStandardError;

    public bool SkipsFolds(ParseResult parsed) => parsed.GetValue(_scheme) == CrossValidationScheme.None;

    public TrainingRequest Read(ParseResult parsed)
    {
        var (label, time, eventColumn, task) = (parsed.GetValue(_label), parsed.GetValue(_time), parsed.GetValue(_event), parsed.GetValue(_task));
        bool isSurvival = time is not null || eventColumn is not null || task == TaskKind.Survival;
        string? problem =
            !isSurvival && label is null ? "Name the column to predict with --label, or for survival pass --time and --event."
            : isSurvival && (time is null || eventColumn is null || label is not null) ? "Survival needs --time and --event, and takes no --label."
            : isSurvival && task is not (null or TaskKind.Survival) ? "--time and --event go only with --task survival."
            : !isSurvival && parsed.GetValue(_horizons) is [_, ..] ? "--horizons goes only with --time and --event."
            : parsed.GetValue(_positive) is not null && task is not (null or TaskKind.Binary or TaskKind.Survival) ? "--positive goes only with binary and survival tasks."
            : SkipsFolds(parsed) && SelectsByError(parsed) ? "--cv none takes the smallest lambda. Leave out --cv or --selection."
            : null;
        return problem is not null ? throw ToolException.Usage(problem) : new(parsed.GetRequiredValue(_file), _reading.Read(parsed), (label ?? time)!)
        {
            Event = eventColumn,
            Task = isSurvival ? TaskKind.Survival : task,
            Positive = parsed.GetValue(_positive),
            Weights = parsed.GetValue(_weights),
            Group = parsed.GetValue(_group),
            Ignored = parsed.GetValue(_ignore) ?? [],
            Categorical = parsed.GetValue(_categorical) ?? [],
        };
    }

    /// <summary>Sets what every uniLasso trainer of a command shares.</summary>
    public void Configure(ParseResult parsed, TrainingSet data, UniLassoOptions options)
    {
        options.ExampleWeightColumnName = data.WeightColumnName;
        options.SamplingKeyColumnName = data.GroupColumnName;
        options.Seed = Seed(parsed) ?? options.Seed;
        options.Selection = parsed.GetValue(_selection) ?? options.Selection;
        options.CrossValidation = parsed.GetValue(_scheme) ?? options.CrossValidation;
        if (options is UniLassoSurvivalTrainer.Options survival)
            survival.Horizons = parsed.GetValue(_horizons);
    }

    private static int? ParseWhole(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;

    private static double[]? ParseTimes(string text)
    {
        double[] times = [.. text.Split(',').Select(part => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double time) ? time : -1)];
        return times.All(time => time >= 0 && double.IsFinite(time)) ? [.. times.Distinct()] : null;
    }
}
