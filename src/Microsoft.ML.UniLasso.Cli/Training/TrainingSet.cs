using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>A file, checked and typed, as data for the trainers.</summary>
internal sealed class TrainingSet
{
    /// <param name="ml">The context of the featurizer's steps.</param>
    /// <param name="request">The file, and what is known of its columns.</param>
    /// <param name="scratch">Holds temporary files, for as long as the data are used.</param>
    /// <param name="feedback">Gets the warnings, which the manifest keeps too.</param>
    public TrainingSet(MLContext ml, TrainingRequest request, Scratch scratch, Feedback feedback)
    {
        var warnings = new List<string>();
        feedback = feedback with { Warn = warnings.Add + feedback.Warn };
        Table table = Table.Open(request.Path, request.Reading, request.Roles.Values, scratch, feedback);
        table.RequireAll(request.Reading.KeepNa, "--keep-na");
        Roles = new Roles(table, request.Roles);
        var chooser = new ColumnChooser(table, request, Roles);
        Survey = Roles.Survey(chooser.ListedColumns);
        List<(ColumnDecision Column, int Position)> columns = chooser.Decide(Survey);

        var numeric = columns.Where(each => each.Column.Use == ColumnUse.Number).Select(each => each.Position);
        char decimalMark = Conventions.FindDecimalMark(Survey, [.. numeric, .. Roles.Numeric(Survey)]);
        List<ViewColumn> others = Roles.View(Survey, decimalMark);
        Outcome outcome = new OutcomeFinder(Survey, request, decimalMark).Find(Roles);

        new DesignWarnings(Survey, columns, outcome.Task).Give();
        string? NameOf(ColumnUse role) => Roles[role] is { } column ? table.Names[column] : null;
        Manifest = new Manifest
        {
            Task = outcome.Task,
            Label = NameOf(ColumnUse.Label),
            Time = NameOf(ColumnUse.Time),
            Event = NameOf(ColumnUse.Event),
            Classes = outcome.Classes,
            Rows = Survey.RowCount,
            SkippedRows = Survey.Unlabelled.Count,
            Missing = [.. table.Options.Missing],
            HasHeader = table.Source.Layout.HasHeader ? null : false,
            Columns = [.. columns.Select(each => each.Column)],
            Warnings = [.. warnings],
        };
        Inputs = new ToolInputs(Manifest.Columns);
        var readers = columns.Where(each => each.Column.Use != ColumnUse.LeftOut).ToDictionary(
            each => each.Column.Name,
            each => new ColumnReader(each.Column, each.Position, decimalMark, each.Column.IsDayFirst ?? true));
        List<ViewColumn> inputs = Inputs.View(Manifest, column => readers[column.Name]);

        // The stratum is an input as well as a role.
        Data =
            new TableView(Survey, [.. inputs.UnionBy(others, column => column.Name), outcome.Column], Roles.Includes);
        Featurizer = new Featurizer(ml, Inputs, Data);
    }

    public Survey Survey { get; }

    public Roles Roles { get; }

    public IDataView Data { get; }

    public ToolInputs Inputs { get; }

    public Featurizer Featurizer { get; }

    public Manifest Manifest { get; }
}
