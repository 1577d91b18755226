using System.CommandLine;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Training;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>The file to learn from, and the flags that say what its columns are.</summary>
internal sealed class TrainingFlags(CliCommand command, string fileDescription = TrainingFlags.FileDescription)
{
    private const string FileDescription = "The CSV, Excel or Parquet file to learn from; - for standard input.";

    private readonly Argument<string> _file = command.AddFile("data", fileDescription);

    private readonly RoleFlags _roles =
        new(command, [.. Enum.GetValues<ColumnUse>().Where(use => use >= ColumnUse.Label)]);

    private readonly Option<TaskKind?> _task =
        command.AddEnum<TaskKind>("--task", "The kind of model. Default: inferred from the label.");

    private readonly Option<string?> _positive =
        command.AddText("--positive", "value", "The positive class, or the value that means an event.");

    private readonly Option<string[]> _covariates =
        command.AddList("--covariates", "columns", "Columns that are always in the model, without a penalty.");

    private readonly (ColumnUse Use, Option<string[]> Flag)[] _uses =
    [
        (ColumnUse.LeftOut, command.AddList("--ignore", "columns", "Columns to leave out, with commas between.")),
        (ColumnUse.Number, command.AddList("--numeric", "columns", "Columns to read as numbers.")),
        (ColumnUse.Categories, command.AddList("--categorical", "columns", "Columns to read as categories.")),
        (ColumnUse.Text, command.AddList("--text", "columns", "Columns to read as free text, word by word.")),
        (ColumnUse.Date, command.AddList("--date", "columns", "Columns to read as dates.")),
    ];

    private readonly Option<DatePart[]?> _dateParts = command.AddParsedList<DatePart>(
        "--date-parts",
        "parts",
        "What dates become, of trend, month, weekday and hour. Default: what the data span.",
        "some of trend, month, weekday and hour",
        word => Enum.GetValues<DatePart>().Cast<DatePart?>().FirstOrDefault(part => Json.Word(part!) == word));

    private readonly Option<bool> _noMissingFeatures =
        command.AddSwitch("--no-missing-features", "Add no \"is missing\" feature for columns with missing cells.");

    private readonly ReadingFlags _reading = new(command);

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(_file);

    /// <param name="parsed">The command line.</param>
    /// <param name="path">What stands in place of the file, if anything does.</param>
    public TrainingRequest Read(ParseResult parsed, string? path = null)
    {
        Dictionary<ColumnUse, string> roles = _roles.Read(parsed);
        bool isSurvival = roles.ContainsKey(ColumnUse.Time) || roles.ContainsKey(ColumnUse.Event);
        TaskKind? implied =
            isSurvival ? TaskKind.Survival : roles.ContainsKey(ColumnUse.Exposure) ? TaskKind.Poisson : null;
        var request = new TrainingRequest(path ?? Path(parsed), _reading.Read(parsed), roles)
        {
            Task = parsed.GetValue(_task) ?? implied,
            Positive = parsed.GetValue(_positive),
            Uses = [.. _uses.Select(each => (each.Flag.Name, each.Use, parsed.GetValue(each.Flag) ?? []))],
            Covariates = parsed.GetValue(_covariates) ?? [],
            DateParts = parsed.GetValue(_dateParts) ?? [],
            AddsMissingFeatures = !parsed.GetValue(_noMissingFeatures),
        };
        Check(request, isSurvival || request.Task == TaskKind.Survival);
        return request;
    }

    private static void Check(TrainingRequest request, bool isSurvival)
    {
        bool Has(ColumnUse role) => request.Roles.ContainsKey(role);
        Flags.Refuse(
            !isSurvival && !Has(ColumnUse.Label),
            "Name the column to predict with --label, or for survival pass --time and --event.");
        Flags.Refuse(
            isSurvival && (!Has(ColumnUse.Time) || !Has(ColumnUse.Event) || Has(ColumnUse.Label)),
            "Survival needs --time and --event, and takes no --label.");
        Flags.Refuse(
            isSurvival && request.Task != TaskKind.Survival, "--time and --event go only with --task survival.");
        Flags.Refuse(
            !isSurvival && (Has(ColumnUse.Strata) || Has(ColumnUse.Entry)),
            "--strata and --entry go only with --time and --event.");
        Flags.Refuse(
            Has(ColumnUse.Exposure) && request.Task != TaskKind.Poisson,
            "--exposure goes only with --task poisson. Other tasks take --offset.");
        Flags.Refuse(
            request is { Positive: not null, Task: not (null or TaskKind.Binary or TaskKind.Survival) },
            "--positive goes only with binary and survival tasks.");
    }
}
